"""A table that is made on the page: typed into a grid, or traced from a picture."""

import base64
import posixpath
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from levtool.api.loading import load_problem
from levtool.api.table_sources import READING_OPTIONS, table_source, with_table
from levtool.api.tracing import Axis, traced
from levtool.api.typed_tables import HEADERS, CellError, TypedColumn, TypedTable, typed_csv
from levtool.app.questions import Answer, Question
from levtool.app.routes.reading import MOST_TYPED_ROWS
from levtool.app.wording import said
from levtool.curves import Array
from levtool.errors import LevtoolError, error_context
from levtool.units.numbers import split_number

_NOT_OURS = "the request is not one that this page sends. Reload the page."
_MOST_COLUMNS = 60
_LARGEST = 1e50
# How the reader starts a message about one cell, or about the whole file, that it knows as "grid".
_PLACE = re.compile(r"grid(?:, row (?P<row>\d+) \((?P<column>[A-Z])\d+\))?: ")


def _typed(question: Question) -> Answer:
    """The grid as a file. With a source, it takes the place of that problem's table."""
    rows = question.get("rows", list, [])
    columns = [_column(each) for each in question.get("columns", list, [])]
    if len(rows) > MOST_TYPED_ROWS:
        raise LevtoolError(f"the grid holds {MOST_TYPED_ROWS} rows at most. Open a longer table as a file.")
    is_rectangle = all(isinstance(row, list) and len(row) == len(columns) for row in rows)
    if not is_rectangle or not 2 <= len(columns) <= _MOST_COLUMNS:
        raise LevtoolError(_NOT_OURS)
    typed = TypedTable(columns, [[str(cell) for cell in row] for row in rows], question.texts("remarks"))
    try:
        content = _readable_csv(typed)
    except CellError as error:
        return {"refusal": said(str(error)), "cell": [error.row, error.column]}
    if not question.get("source", str, ""):
        return _problem("typed.csv", {"typed.csv": content})
    old = table_source(question.source, question.files).file
    stem = _stem(old.name if old else question.source)
    name = f"{stem}.csv" if stem == "typed" else f"{stem.removesuffix('-edited')}-edited.csv"
    options = question.options(READING_OPTIONS)
    return _problem(*with_table(question.source, question.files, options, name, content))


def _readable_csv(typed: TypedTable) -> bytes:
    """The reader's objections are turned from the file, which nobody has seen, to the grid."""
    content = typed_csv(typed)
    try:
        table = load_problem("grid", {}, {"grid": content}).problem.table
    except LevtoolError as error:
        found = _PLACE.match(str(error))
        if found and found["row"]:
            row = int(found["row"]) - len(typed.remarks) - 2
            text = str(error)[found.end() :].replace('name the column "X (%)"', "choose % as its unit")
            raise CellError(text, row, ord(found["column"]) - ord("A")) from None
        raise _unit_error(typed) or error from None
    has_lost_a_unit = any(
        column.unit and not (table.ca_unit if column.role == "ca" else table.unit)
        for column in typed.columns
        if column.role != "x"
    )
    if has_lost_a_unit and (unit_error := _unit_error(typed)):
        raise unit_error
    return content


def _unit_error(typed: TypedTable) -> LevtoolError | None:
    """Which unit does not suit its column, if any: each is tried in a small table of its own."""
    for column in typed.columns:
        if not column.unit or column.role == "x":
            continue
        pair = [TypedColumn("x", ""), column]
        if column.role == "ca":
            pair = [column, TypedColumn("rate", "")]
        content = typed_csv(TypedTable(pair, [["0.1", "2"], ["0.2", "1"]], []))
        try:
            table = load_problem("grid", {}, {"grid": content}).problem.table
        except LevtoolError:
            table = None
        if table is None or not (table.unit or table.ca_unit):
            name = HEADERS[column.role].removeprefix("rate ")
            return LevtoolError(f'"{column.unit}" is not a unit of {name}. Choose one from the list.')
    return None


def _traced(question: Question) -> Answer:
    """Places are in pixels, as the user saw them."""
    horizontal = _axis(question.get("horizontal", dict, {}), "horizontal")
    vertical = _axis(question.get("vertical", dict, {}), "vertical")
    points = question.get("points", list, [])
    if len(points) > MOST_TYPED_ROWS:
        raise LevtoolError(f"a traced curve has {MOST_TYPED_ROWS} points at most. Remove some.")
    content = _readable_csv(traced(horizontal, vertical, _places(points)))
    name = f"{_stem(question.get('name', str, 'picture'))}-traced.csv"
    return _problem(name, {name: content})


def _axis(given: Mapping[str, Any], name: str) -> Axis:
    marks, texts = _places(given.get("marks")), given.get("values")
    if len(marks) != 2 or not isinstance(texts, list) or len(texts) != 2:
        raise LevtoolError(f"mark two points on the {name} axis, and type their values.")
    values = []
    for text in texts:
        with error_context(f"the {name} axis"):
            value, rest = split_number(str(text))
            if rest or abs(value) > _LARGEST or 0 < abs(value) < 1 / _LARGEST:
                raise LevtoolError(f'"{text}" is not a plain number, like 0.8. Its unit has its own field.')
        values.append(value)
    return Axis(marks, np.array(values), given.get("is_log") is True, _column(given))


def _places(given: object) -> Array:
    try:
        places = np.array(given, dtype=float).reshape(-1, 2)
    except (TypeError, ValueError, OverflowError):
        raise LevtoolError(_NOT_OURS) from None
    if not np.all(abs(places) < 1e6):
        raise LevtoolError(_NOT_OURS)
    return places


def _column(given: object) -> TypedColumn:
    if not isinstance(given, dict) or str(given.get("role")) not in HEADERS:
        raise LevtoolError("say what each column or axis holds.")
    return TypedColumn(given["role"], str(given.get("unit") or "").strip())


def _stem(name: str) -> str:
    return posixpath.splitext(posixpath.basename(name))[0]


def _problem(source: str, files: Mapping[str, bytes]) -> Answer:
    encoded = {name: base64.b64encode(content).decode() for name, content in files.items()}
    return {"source": source, "files": encoded}


ROUTES: dict[str, Callable[[Question], Answer]] = {"typed": _typed, "traced": _traced}
