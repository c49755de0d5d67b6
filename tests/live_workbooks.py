"""Edit a design's workbook and recalculate it, many times over.

A workbook has some 25,000 formulas. Exporting them takes a second, and so does each load or save by an engine
or by openpyxl. So a design is exported and loaded once, and an edit touches only its own cells.
"""

import os
import re
import zipfile
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from pathlib import Path
from unittest.mock import patch
from xml.etree import ElementTree

import ironcalc
import openpyxl
import pytest
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.workbook.defined_name import DefinedName
from PIL import Image
from python_calamine import CalamineWorkbook

import levtool
from levtool.writers.workbook import chart, inputs, machinery, results, stages
from levtool.writers.workbook.design import design_workbook

from engines import Workbook, converted, needs_libreoffice
from support import BOOK, BOOK_STAGES

# `make sweep` sets this: every case then has its own export, of full size, and runs in both engines.
SWEEP = bool(os.environ.get("LEVTOOL_SWEEP"))
_SHEETS_READ = ("Design", "Data", "Working", "Lines")
_XMLNS = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_FORMULA_WITH_VALUE = re.compile(rb'(?: t="\w+")?><f>([^<]*)</f><v>[^<]*</v>')
ElementTree.register_namespace("", _XMLNS)


def workbook_of(design):
    """The design's workbook, with one pixel in place of the plot."""
    Image.new("RGB", (1, 1)).save(picture := BytesIO(), "png")
    return design_workbook(design, picture.getvalue())


def compact_workbook_of(design):
    """With no spare stages and two spare rows, which halves the formulas."""
    if SWEEP:
        return workbook_of(design)
    with ExitStack() as patches:
        patches.enter_context(patch.object(inputs, "SPARE_ROWS", 2))
        for module in (chart, inputs, machinery, results, stages):
            patches.enter_context(patch.object(module, "SPARE_STAGES", 0))
        return workbook_of(design)


def parts_of(data):
    with zipfile.ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _zipped(parts, path):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return Path(path)


class Shown(Workbook):
    """The values on the sheets that a user sees, and the errors on any sheet."""

    def __init__(self, cells, names, errors):
        """`cells` are (sheet, row, column, value), counted from 1."""
        self.book, self._errors = openpyxl.Workbook(), errors
        for sheet, row, column, value in cells:
            if sheet not in self.book:
                self.book.create_sheet(sheet)
            if value not in (None, ""):
                self.book[sheet].cell(row, column, value)
        for name, place in names:
            self.book.defined_names[name] = DefinedName(name, attr_text=place)

    def errors(self):
        return self._errors


def stored_in(data):
    """The values that a file holds."""
    book, parts = CalamineWorkbook.from_filelike(BytesIO(data)), parts_of(data)
    cells = [
        (sheet, row, column, value)
        for sheet in book.sheet_names
        if sheet.startswith(_SHEETS_READ)
        for row, values in enumerate(book.get_sheet_by_name(sheet).to_python(skip_empty_area=False), 1)
        for column, value in enumerate(values, 1)
    ]
    defined = ElementTree.fromstring(parts["xl/workbook.xml"]).iter(f"{{{_XMLNS}}}definedName")
    names = [(each.get("name"), each.text) for each in defined]
    return Shown(cells, names, errors=[name for name, xml in parts.items() if b' t="e"' in xml])


def calculated_by(model):
    """The values that IronCalc works out."""
    model.evaluate()
    titles = [sheet["name"] for sheet in model.get_worksheets_properties()]
    cells, errors = [], []
    for sheet, row, column in model.get_all_cells():
        if model.get_cell_type(sheet, row, column) == ironcalc.CellType.ErrorValue:
            errors.append((titles[sheet], row, column))
        if titles[sheet].startswith(_SHEETS_READ):
            cells.append((titles[sheet], row, column, model.get_cell_value(sheet, row, column)))
    return Shown(cells, [(each["name"], each["formula"]) for each in model.get_defined_name_list()], errors)


class Export:
    """A design and its workbook. Nothing is worked out until a test asks for it."""

    def __init__(self, source, stages, *, compact=True, **options):
        self._problem, self._compact = (source, stages, options), compact

    @cached_property
    def design(self):
        source, stages, options = self._problem
        return levtool.size(source, stages, **options)

    @cached_property
    def data(self):
        return compact_workbook_of(self.design) if self._compact else workbook_of(self.design)

    @cached_property
    def stored(self):
        return stored_in(self.data)

    @cached_property
    def titles(self):
        return CalamineWorkbook.from_filelike(BytesIO(self.data)).sheet_names

    @cached_property
    def parts_without_values(self):
        """An engine must calculate these formulas, and cannot pass off our own values as its results."""
        return {
            name: _FORMULA_WITH_VALUE.sub(rb"><f>\1</f>", xml) if name.startswith("xl/worksheets") else xml
            for name, xml in parts_of(self.data).items()
        }

    @cached_property
    def model(self):
        """IronCalc's. A test that changes it must put it back."""
        return ironcalc.load_from_xlsx(str(self.edited({}).saved("loaded.xlsx")), "en", "UTC")

    def front(self):
        """The values and formats of the first two sheets, in openpyxl. The other sheets are left empty."""
        parts = parts_of(self.data)
        for number in range(3, len(self.titles) + 1):
            parts[f"xl/worksheets/sheet{number}.xml"] = f'<worksheet xmlns="{_XMLNS}"/>'
        return Workbook(_zipped(parts, "front.xlsx"), values=True)

    def edited(self, edits):
        """`edits` has new values, by the names that `Workbook.cell` takes. None clears a cell."""
        cells = {self.stored.cell(name): value for name, value in edits.items()}
        return Edited(self, {(self.titles.index(c.parent.title), c.coordinate): cells[c] for c in cells})


@dataclass
class Edited:
    export: Export
    cells: dict  # the new values, by the sheet's index and the cell's address

    def saved(self, path):
        parts = dict(self.export.parts_without_values)
        for sheet in {sheet for sheet, _ in self.cells}:
            name = f"xl/worksheets/sheet{sheet + 1}.xml"
            root = ElementTree.fromstring(parts[name])
            for (on_sheet, address), value in self.cells.items():
                if on_sheet == sheet:
                    _set_in_xml(root.find(f"{{{_XMLNS}}}sheetData"), address, value)
            parts[name] = ElementTree.tostring(root)
        return _zipped(parts, path)

    def sized(self):
        """What levtool makes of the edited file."""
        return levtool.size(self.saved("edited.xlsx"))


def _set_in_xml(rows, address, value):
    number = str(coordinate_to_tuple(address)[0])
    row = rows.find(f"*[@r='{number}']")
    if row is None:
        row = ElementTree.SubElement(rows, f"{{{_XMLNS}}}row", r=number)
        rows[:] = sorted(rows, key=lambda each: int(each.get("r")))
    row[:] = [cell for cell in row if cell.get("r") != address]
    if isinstance(value, str):
        cell = ElementTree.SubElement(row, f"{{{_XMLNS}}}c", r=address, t="inlineStr")
        ElementTree.SubElement(ElementTree.SubElement(cell, f"{{{_XMLNS}}}is"), f"{{{_XMLNS}}}t").text = value
    elif value is not None:
        cell = ElementTree.SubElement(row, f"{{{_XMLNS}}}c", r=address)
        ElementTree.SubElement(cell, f"{{{_XMLNS}}}v").text = repr(float(value))
    row[:] = sorted(row, key=lambda each: coordinate_to_tuple(each.get("r")))


def _set_in_model(model, place, value):
    if value is None:
        model.clear_cell_contents(*place)
    elif not isinstance(value, str):
        model.update_cell_with_number(*place, value)
    elif value.startswith("="):
        model.update_cell_with_formula(*place, value)
    else:
        model.update_cell_with_text(*place, value)


def in_ironcalc(workbooks):
    """What each edited workbook shows. The edits are undone afterwards, so that the model serves again."""
    results = []
    for workbook in workbooks:
        model, before = workbook.export.model, {}
        try:
            for (sheet, address), value in workbook.cells.items():
                place = sheet, *coordinate_to_tuple(address)
                before[place] = model.get_cell_formula(*place) or model.get_cell_value(*place)
                _set_in_model(model, place, value)
            results.append(calculated_by(model))
        finally:
            for place, value in before.items():
                _set_in_model(model, place, value)
    return results


def saved_by_libreoffice(workbooks):
    """The bytes of each, after one start of LibreOffice has calculated and saved them all."""
    paths = [workbook.saved(f"edited-{number}.xlsx") for number, workbook in enumerate(workbooks)]
    return [path.read_bytes() for path in converted(paths, "xlsx")]


def in_libreoffice(workbooks):
    return [stored_in(data) for data in saved_by_libreoffice(workbooks)]


ENGINES = [pytest.param(in_ironcalc, id="ironcalc")]
if SWEEP:
    ENGINES.append(pytest.param(in_libreoffice, id="libreoffice", marks=needs_libreoffice))


def typed_over(export, source, stages, options):
    """The edits that turn an export of rates against X into this table, these stages and this method.

    Only the numbers are typed. The units stay those of the export.
    """
    rows, edits = levtool.read(source), {}
    for name, values in {"Data_X": rows.x, "Data_Rate": rows.values}.items():
        edits |= {(name, k): None for k in range(1, len(export.design.problem.table.values) + 1)}
        edits |= {(name, k): float(value) for k, value in enumerate(values, 1)}
    for k in range(1, len(export.design.stages) + 1):
        edits |= {("Reactor", k): None, ("Target X", k): None}
    for k, stage in enumerate(stages.split() if isinstance(stages, str) else stages, 1):
        kind, goal = stage.split(":")
        column = "Given size" if goal.endswith("L") else "Target X"
        edits |= {("Reactor", k): kind.upper(), (column, k): float(goal.removesuffix("L"))}
    labels = {"rule": "Rule", "points": "Points", "interp": "Interpolation", "unit": "Unit of the sizes"}
    if "fa0" in options:
        edits["F_A0"] = float(str(options["fa0"]).split()[0])
    return edits | {labels[name]: value for name, value in options.items() if name != "fa0"}


# The book's problem, which most tests edit.
THE_BOOKS = Export(BOOK, BOOK_STAGES, fa0="2 mol/s", compact=False)
