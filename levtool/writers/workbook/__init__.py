"""Workbooks: the live design, plain tables and answer sheets.

XlsxWriter is loaded only when this package is.
"""
