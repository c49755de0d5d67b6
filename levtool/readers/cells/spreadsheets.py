"""Workbooks to cells: .xlsx and .xlsm through openpyxl, .xls through xlrd, .ods through calamine."""

import re
import threading
import warnings
import zipfile
from io import BytesIO, StringIO
from typing import Any

from levtool.curves.table import MAX_ROWS
from levtool.errors import LevtoolError
from levtool.formats.helper_sheets import HEADING_ROWS, HELPER_MARK
from levtool.limits import OverLimit, require_few
from levtool.readers.cells.grid import (
    MAX_COLUMNS,
    Cell,
    Grid,
    Percent,
    Suffixed,
    Uncalculated,
    too_many_columns,
)
from levtool.readers.cells.hidden_rows import (
    hidden_columns_in_excel,
    hidden_in_excel,
    hidden_in_open_document,
)
from levtool.readers.cells.strict import as_ordinary, is_strict
from levtool.readers.cells.text import SPARE_ROWS, too_many_rows

_XLSX_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
# Excel stores a tab or a line break as _x0009_ to _x000D_, and openpyxl leaves it so.
_XLSX_WHITE_SPACE = re.compile(r"_x(000[9A-Da-d])_")
_LITERAL_TEXT = re.compile(
    r'"[^"]*"|\\.'
)  # in a number format: 0"%" shows a percent sign, but scales nothing
_TEXT_AFTER_NUMBER = re.compile(r'(?:[0#]|General)((?: |"[^"]*"|\\.)+)(?:;|$)')  # in a number format
_ODS_PERCENTAGE = re.compile(rb'office:value-type="percentage" office:value="([^"]+)"')
_ODS_ERROR_MARKS = re.compile(rb' office:string-value=""| calcext:value-type="error"')
# A row with a value that is repeated 300,000 times or more: a few bytes that would fill the memory.
_ODS_ENDLESS_ROWS = re.compile(
    rb'number-rows-repeated="(?:[3-9]\d{5}|\d{7,})"[^>]*>'
    rb"(?:<table:table-cell[^>]*/>)*<table:table-cell[^>]*value-type"
)
_ODS_MANIFEST = "META-INF/manifest.xml"
# The warning filters belong to the whole process. Two threads that changed them at once would leave them so.
_WARNING_FILTERS = threading.Lock()


def spreadsheet_grids(
    data: bytes, archive: zipfile.ZipFile | None, name: str, until: str | None
) -> list[Grid]:
    """A workbook's sheets, or at least those up to the one with the label `until`.

    `archive` is the same `data` as a zip file, if it is one.
    """
    try:
        if _is_encrypted(data, archive):
            raise _needs_a_password(name)
        if archive is None:
            return _xls_grids(data, name)
        if "xl/workbook.xml" not in archive.namelist():
            return _ods_grids(archive, name)
        if is_strict(archive):
            data = as_ordinary(archive)
            archive = zipfile.ZipFile(BytesIO(data))
        with _WARNING_FILTERS, warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # on styles and extensions that it skips
            return _xlsx_grids(data, archive, name, until)
    except (LevtoolError, OverLimit):
        raise
    except Exception as error:  # the libraries raise a dozen kinds of error for a broken file
        if re.search("(?i)password|encrypted", str(error)):
            raise _needs_a_password(name) from None
        raise LevtoolError(
            f"{name} is damaged, or is not a workbook. Open it and save it again as .xlsx or .csv."
        ) from None


def _is_encrypted(data: bytes, archive: zipfile.ZipFile | None) -> bool:
    if archive and _ODS_MANIFEST in archive.namelist():
        return b"encryption-data" in archive.read(_ODS_MANIFEST)
    return "EncryptedPackage".encode("utf-16-le") in data


def _needs_a_password(name: str) -> LevtoolError:
    return LevtoolError(f"{name} is protected by a password. Save a copy without one.")


def _number(value: float, number_format: str) -> float:
    if "%" in number_format and "%" in _LITERAL_TEXT.sub("", number_format):
        return Percent(value)
    if shown := _TEXT_AFTER_NUMBER.search(number_format):
        number = Suffixed(value)
        number.suffix = re.sub(r'["\\]', "", shown[1]).strip()
        return number
    return float(value)


def _xlsx_grids(data: bytes, archive: zipfile.ZipFile, name: str, until: str | None) -> list[Grid]:
    """openpyxl gives either values or formulas, so a workbook with formulas is read twice."""
    from levtool.readers.cells.xlsx_book import opened  # here, so that no other format waits for openpyxl

    book = opened(data, values=True)
    names = {key: str(defined.attr_text) for key, defined in book.defined_names.items()}
    has_formulas = _has_formulas(archive)
    helpers = {sheet.title for sheet in book.worksheets if _is_helper_sheet(sheet)}
    grids = []
    for sheet in book.worksheets:
        if sheet.title in helpers:
            grids.append(Grid([], name, sheet.title, hidden=True, names=names))  # sheets keep their numbers
            continue
        rows = _xlsx_rows(sheet, name)
        hidden = sheet.sheet_state != "visible"
        xml = archive.read(sheet._worksheet_path)
        grid = Grid(
            rows,
            name,
            sheet.title,
            hidden,
            names=names,
            hidden_rows=hidden_in_excel(xml),
            hidden_columns=hidden_columns_in_excel(xml),
        )
        grids.append(grid)
        if until and not has_formulas and grid.find(until):  # a formula might need a later sheet
            break
    if has_formulas:
        formula_book = opened(data, values=False)
        asks_to_recalculate = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        for grid, sheet in zip(grids, formula_book.worksheets, strict=True):
            if sheet.title not in helpers:
                _add_formulas(grid, sheet, asks_to_recalculate)
    return grids


def _is_helper_sheet(sheet: Any) -> bool:
    """Whether this is one of levtool's own hidden sheets: thousands of formulas, and no input."""
    if sheet.sheet_state == "visible":
        return False
    heading = sheet.iter_rows(max_row=HEADING_ROWS, max_col=1, values_only=True)
    return any(str(text).endswith(HELPER_MARK) for (text,) in heading)


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    sheets = [member for member in archive.namelist() if member.startswith("xl/worksheets/")]
    return any(_XLSX_FORMULA.search(archive.read(sheet)) for sheet in sheets)


def _xlsx_rows(sheet: Any, name: str) -> list[list[Cell]]:
    sheet.reset_dimensions()  # some programs record them wrongly
    rows: list[list[Cell]] = []
    filled_rows = cell_count = 0
    for cells in sheet.iter_rows():
        row = [_xlsx_value(cell) for cell in cells]
        while row and row[-1] is None:
            row.pop()
        if len(row) > MAX_COLUMNS:
            raise too_many_columns(name)
        if row:
            filled_rows += 1
        cell_count += len(row)
        require_few("rows", filled_rows, name)
        require_few("cells", cell_count, name)
        if filled_rows > MAX_ROWS + SPARE_ROWS:
            raise too_many_rows(name)
        rows.append(row)
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _xlsx_value(cell: Any) -> Cell:
    value = cell.value
    if type(value) in (int, float):  # to isinstance, TRUE would be a number
        return _number(value, cell.number_format or "")
    if value is None and cell.data_type == "str":
        return ""  # a formula whose value is empty text, and not one without a value
    if isinstance(value, str) and "_x000" in value:
        text = _XLSX_WHITE_SPACE.sub(lambda code: chr(int(code[1], 16)), value)
        return text.replace("\r\n", "\n").replace("\r", "\n")
    return value


def _add_formulas(grid: Grid, sheet: Any, asks_to_recalculate: bool) -> None:
    """Record the sheet's formulas, and mark those that have no value."""
    sheet.reset_dimensions()
    for row, cells in enumerate(sheet.iter_rows()):
        for column, cell in enumerate(cells):
            if cell.data_type == "f":
                # An array formula is an object that has its text in it.
                grid.formulas[row, column] = str(getattr(cell.value, "text", cell.value))
    # A program that cannot calculate may store a zero for every formula, and ask for a recalculation.
    only_placeholders = asks_to_recalculate and not any(grid.cell(*place) for place in grid.formulas)
    for (row, column), formula in grid.formulas.items():
        if only_placeholders or grid.cell(row, column) is None:
            _put(grid.rows, row, column, Uncalculated(formula))


def _put(rows: list[list[Cell]], row: int, column: int, cell: Cell) -> None:
    """Set a cell, which may lie beyond the rows as they stand."""
    while len(rows) <= row:
        rows.append([])
    while len(rows[row]) <= column:
        rows[row].append(None)
    rows[row][column] = cell


def _xls_grids(data: bytes, name: str) -> list[Grid]:
    """calamine reads .xls too, but gives an error value as an empty cell, and no number formats."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO())
    grids = []
    for sheet in book.sheets():
        rows = []
        for cells in sheet.get_rows():
            rows.append([_xls_value(cell, book) for cell in cells])
        hidden = bool(sheet.visibility)  # 0 is visible
        hidden_rows = frozenset(row for row, about in sheet.rowinfo_map.items() if about.hidden)
        hidden_columns = frozenset(column for column, about in sheet.colinfo_map.items() if about.hidden)
        grids.append(
            Grid(rows, name, sheet.name, hidden, hidden_rows=hidden_rows, hidden_columns=hidden_columns)
        )
    return grids


def _xls_value(cell: Any, book: Any) -> Cell:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_NUMBER:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _number(cell.value, style.format_str if style else "")
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    return cell.value or None


def _ods_grids(archive: zipfile.ZipFile, name: str) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    content = archive.read("content.xml")
    if _ODS_ENDLESS_ROWS.search(content):
        raise too_many_rows(name)
    book = CalamineWorkbook.from_filelike(_copy_for_calamine(archive, content))
    grids = []
    for number, about in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end and sheet.end[1] >= MAX_COLUMNS:
            raise too_many_columns(name)
        if sheet.end:
            require_few("cells", (sheet.end[0] + 1) * (sheet.end[1] + 1), name)
        rows = []
        for values in sheet.to_python(skip_empty_area=False):
            rows.append([_ods_value(value) for value in values])
        hidden = about.visible != SheetVisibleEnum.Visible
        hidden_rows = hidden_in_open_document(content, number, len(rows))
        hidden_columns = hidden_in_open_document(content, number, MAX_COLUMNS, b"table-column")
        grids.append(
            Grid(rows, name, about.name, hidden, hidden_rows=hidden_rows, hidden_columns=hidden_columns)
        )
    return grids


def _copy_for_calamine(archive: zipfile.ZipFile, content: bytes) -> BytesIO:
    """The .ods with its error values and percentages as text.

    calamine would give an error value as an empty cell, and a percentage as a plain number.
    """

    def as_text(percentage: re.Match[bytes]) -> bytes:
        return b'office:value-type="string" office:string-value="%.15g%%"' % (100 * float(percentage[1]))

    content = _ODS_PERCENTAGE.sub(as_text, content)
    content = _ODS_ERROR_MARKS.sub(b"", content)
    copy = BytesIO()
    with zipfile.ZipFile(copy, "w") as patched:
        patched.writestr("content.xml", content)
        for member in ("mimetype", _ODS_MANIFEST):
            patched.writestr(member, archive.read(member))
    copy.seek(0)
    return copy


def _ods_value(value: object) -> Cell:
    if type(value) is int:
        return float(value)
    if value == "":
        return None
    return value
