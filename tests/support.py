"""Tables and small helpers that many tests share."""

import zipfile
from pathlib import Path

import numpy as np
import openpyxl

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_data"
# Table E2-W.1 of the web examples to Fogler's Elements of Chemical Reaction Engineering.
BOOK_X, BOOK_RATE = [0, 0.2, 0.4, 0.6, 0.8], [0.010, 0.0091, 0.008, 0.005, 0.002]
BOOK = {"X": BOOK_X, "-rA (mol/dm3/s)": BOOK_RATE}
BOOK_STAGES = ["cstr:0.4", "pfr:0.7", "cstr:0.8"]


def table(rate, x=None, unit="mol/L/min"):
    """A synthetic table of a rate law."""
    x = np.array([0, 0.1, 0.25, 0.4, 0.6, 0.75, 0.9] if x is None else x, dtype=float)
    return {"X": x, f"-rA ({unit})": rate(x) + 0 * x}


FIRST = table(lambda x: 1 - x)
SECOND = table(lambda x: (1 - x) ** 2)


def sizes(design):
    return [stage.size for stage in design.stages]


def outlets(design):
    return [stage.x_out for stage in design.stages]


def notes(result):
    return " ".join(result.notes)


def write(name, text, encoding="utf-8"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


def write_workbook(name, **sheets):
    """A cell that is a pair has a number format; text that starts with ' stays text."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                cell = sheet.cell(r, c)
                if isinstance(value, tuple):
                    cell.value, cell.number_format = value
                elif isinstance(value, str) and value.startswith("'"):
                    cell.value, cell.data_type = value[1:], "s"
                else:
                    cell.value = value
    book.save(name)
    return name


def rewrite_member(path, member, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, change(data) if name == member else data)
