"""Plots. matplotlib is loaded only when this package is."""
