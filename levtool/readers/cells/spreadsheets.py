"""Workbooks to cells: .xlsx and .xlsm through openpyxl, .xls through xlrd, .ods through calamine."""

import re
import warnings
import zipfile
from io import BytesIO, StringIO
from typing import Any

from levtool.curves.table import MAX_ROWS
from levtool.errors import LevtoolError
from levtool.readers.cells.grid import MAX_COLUMNS, Cell, Grid, Percent, Uncalculated, too_many_columns
from levtool.readers.cells.hidden_rows import hidden_in_excel, hidden_in_open_document
from levtool.readers.cells.text import SPARE_ROWS, too_many_rows

_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_PERCENTAGE = re.compile(rb'office:value-type="percentage" office:value="([^"]+)"')
_REPEATED_VALUE = re.compile(
    rb'number-rows-repeated="(?:[3-9]\d{5}|\d{7,})"[^>]*>(?:<table:table-cell[^>]*/>)*<table:table-cell[^>]*value-type'
)
_LITERALS = re.compile(r'"[^"]*"|\\.')


def spreadsheet_grids(
    data: bytes, archive: zipfile.ZipFile | None, name: str, until: str | None
) -> list[Grid]:
    members = archive.namelist() if archive else []
    locked = "EncryptedPackage".encode("utf-16-le") in data
    try:
        if archive and "META-INF/manifest.xml" in members:
            locked = b"encryption-data" in archive.read("META-INF/manifest.xml")
        if not locked:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions that it skips
                if archive and "xl/workbook.xml" in members:
                    return _excel(data, archive, name, until)
                return _open_document(archive, name) if archive else _old_excel(data, name)
    except LevtoolError:
        raise
    except Exception as error:  # the libraries raise a dozen kinds of error for a broken file
        locked = bool(re.search("(?i)password|encrypted", str(error)))
    if locked:
        raise LevtoolError(f"{name} is protected by a password. Save a copy without one.")
    raise LevtoolError(
        f"{name} is damaged, or is not a workbook. Open it and save it again as .xlsx or .csv."
    )


def _excel(data: bytes, archive: zipfile.ZipFile, name: str, until: str | None) -> list[Grid]:
    import openpyxl

    book = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
    names = {key: str(defined.attr_text) for key, defined in book.defined_names.items()}
    sheets = (member for member in archive.namelist() if member.startswith("xl/worksheets/"))
    has_formulas = any(_FORMULA.search(archive.read(member)) for member in sheets)
    grids = []
    for sheet in book.worksheets:
        rows, hidden = _rows(sheet, name), sheet.sheet_state != "visible"
        hidden_rows = hidden_in_excel(archive.read(sheet._worksheet_path))  # type: ignore[attr-defined]
        grids.append(Grid(rows, name, sheet.title, hidden, names=names, hidden_rows=hidden_rows))
        if until and not has_formulas and grids[-1].find(until):
            break
    if has_formulas:
        written = openpyxl.load_workbook(BytesIO(data), read_only=True, keep_links=False)
        pending = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        for grid, sheet in zip(grids, written.worksheets, strict=True):
            _add_formulas(grid, sheet, pending)
    return grids


def _rows(sheet: Any, name: str) -> list[list[Cell]]:
    sheet.reset_dimensions()  # some programs record them wrongly
    rows: list[list[Cell]] = []
    filled = 0
    for cells in sheet.iter_rows():
        row = [_value(cell) for cell in cells]
        while row and row[-1] is None:
            row.pop()
        if len(row) > MAX_COLUMNS:
            raise too_many_columns(name)
        rows.append(row)
        if (filled := filled + bool(row)) > MAX_ROWS + SPARE_ROWS:
            raise too_many_rows(name)
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _value(cell: Any) -> Cell:
    value = cell.value
    if type(value) in (int, float):
        return _number(value, cell.number_format or "")
    return "" if value is None and cell.data_type == "str" else value


def _add_formulas(grid: Grid, sheet: Any, pending: bool) -> None:
    """Record the sheet's formulas, and mark those that have no value."""
    sheet.reset_dimensions()
    for row, cells in enumerate(sheet.iter_rows()):
        for column, cell in enumerate(cells):
            if cell.data_type == "f":
                grid.formulas[row, column] = str(getattr(cell.value, "text", cell.value))
    # A program that cannot calculate may store a zero for every formula, and ask for a recalculation.
    placeholders = pending and not any(grid.cell(*place) for place in grid.formulas)
    for (row, column), formula in grid.formulas.items():
        if placeholders or grid.cell(row, column) is None:
            grid.rows.extend([] for _ in range(row + 1 - len(grid.rows)))
            grid.rows[row].extend([None] * (column + 1 - len(grid.rows[row])))
            grid.rows[row][column] = Uncalculated(formula)


def _number(value: float, style: str) -> float:
    return Percent(value) if "%" in style and "%" in _LITERALS.sub("", style) else float(value)


def _old_excel(data: bytes, name: str) -> list[Grid]:
    """calamine reads .xls too, but gives an error value as an empty cell, and no number formats."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO())

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _number(cell.value, style.format_str if style else "")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value or None

    return [
        Grid(
            [list(map(value, row)) for row in sheet.get_rows()],
            name,
            sheet.name,
            bool(sheet.visibility),
            hidden_rows=frozenset(row for row, about in sheet.rowinfo_map.items() if about.hidden),
        )
        for sheet in book.sheets()
    ]


def _open_document(archive: zipfile.ZipFile, name: str) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    content = archive.read("content.xml")
    if _REPEATED_VALUE.search(content):
        raise too_many_rows(name)
    # calamine would give an error value as an empty cell and a percentage as a plain number, so both become
    # text.
    content = _PERCENTAGE.sub(
        lambda found: b'office:value-type="string" office:string-value="%.15g%%"' % (100 * float(found[1])),
        content,
    )
    copy = BytesIO()
    with zipfile.ZipFile(copy, "w") as patched:
        patched.writestr(
            "content.xml", re.sub(b' office:string-value=""| calcext:value-type="error"', b"", content)
        )
        for member in ("mimetype", "META-INF/manifest.xml"):
            patched.writestr(member, archive.read(member))
    book = CalamineWorkbook.from_filelike(BytesIO(copy.getvalue()))
    grids = []
    for number, about in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end and sheet.end[1] >= MAX_COLUMNS:
            raise too_many_columns(name)
        rows: list[list[Cell]] = [
            [float(value) if type(value) is int else None if value == "" else value for value in row]
            for row in sheet.to_python(skip_empty_area=False)
        ]
        hidden = about.visible != SheetVisibleEnum.Visible
        hidden_rows = hidden_in_open_document(content, number, len(rows))
        grids.append(Grid(rows, name, about.name, hidden, hidden_rows=hidden_rows))
    return grids
