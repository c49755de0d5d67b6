"""Studies written out from closed forms, and the parts of a fit that their tests compare."""

import io

import numpy as np

import levtool
from levtool.api.studies import load_study

R = 8.314462618


def csv(*rows):
    """A file's text. A row is a line of text, or its cells."""
    lines = []
    for row in rows:
        if not isinstance(row, str):
            row = ",".join(cell if isinstance(cell, str) else f"{cell:.8g}" for cell in row)
        lines.append(row)
    return "\n".join(lines) + "\n"


def _source(runs):
    return io.StringIO(runs) if isinstance(runs, str) else runs


def study(runs, reactor=None, **options):
    return load_study(_source(runs), {"reactor": reactor, **options}, "power", None)[0]


def fit(runs, reactor=None, **options):
    return levtool.fit(_source(runs), reactor, **options)


def values(result):
    return {name: each.value for name, each in result.parameters.items()}


def said(result):
    return " ".join(result.notes)


def k_at(kelvin, k300=0.05, energy=50.0):
    return k300 * np.exp(1000 * energy / R * (1 / 300 - 1 / kelvin))


def second_order(t, ca0, cb0, k):
    """C_A in a batch of A + B, with -r_A = k C_A C_B and C_B0 ≠ C_A0."""
    return (cb0 - ca0) * ca0 / (cb0 * np.exp((cb0 - ca0) * k * t) - ca0)


def workbook(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    content = io.BytesIO()
    book.save(content)
    content.seek(0)
    return content
