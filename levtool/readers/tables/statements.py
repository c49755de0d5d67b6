"""Values written near a table, such as `F_A0 = 2 mol/s`: in one cell, in two or three, or in a comment."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from levtool.curves.feed import FEED_KINDS, FEED_SYMBOLS, Feed, differ, parse_epsilon
from levtool.errors import LevtoolError, error_context
from levtool.readers.cells.grid import ERROR_VALUE, NUMERIC, OTHER, TEXT, Grid, kind_of
from levtool.readers.tables.columns import fault_of
from levtool.readers.tables.headers import parse_header, scaled_unit
from levtool.units.numbers import NUMBER, plain, split_number
from levtool.units.quantity import Quantity, positive

_IN_ONE_CELL = re.compile(
    rf"([^=:;]+?)\s*(?:[=:≈]|\bis\b)\s*({NUMBER})((?:(?!\S+\s*[=:])[^;,]*?)?)(?=[;,]|\s+\S+\s*[=:]|$)"
)
# A word such as "flow" is too loose: a label must hold a symbol, or say that it is the feed's.
_OF_THE_FEED = re.compile(r"(?i)(?<![\d.])0|(?<![a-z])(?:[fc]_?a|v)_?o\b|eps|[εϵ]|feed|inlet|initial")
_MOST_ROWS = 3000


@dataclass(frozen=True)
class Statement:
    name: str  # fa0, ca0, v0 or epsilon
    digits: str
    unit: str
    place: str
    cells: tuple[tuple[int, int], ...] = ()
    fault: str | None = None


def statements_in(grid: Grid) -> list[Statement]:
    worded = [row for row, shape in enumerate(grid.shapes) if TEXT in shape]
    worded = worded if len(worded) <= _MOST_ROWS else worded[: _MOST_ROWS // 2] + worded[-_MOST_ROWS // 2 :]
    return [
        statement
        for row in worded
        for column, kind in enumerate(grid.shapes[row])
        if kind == TEXT
        for statement in _at_cell(grid, row, column)
    ]


def without_statements(grid: Grid, statements: list[Statement]) -> Grid:
    if not statements:
        return grid
    rows = list(grid.rows)
    for row, column in (cell for statement in statements for cell in statement.cells):
        rows[row] = [None if k == column else cell for k, cell in enumerate(rows[row])]
    return replace(grid, rows=rows)


def feed_of(statements: list[Statement], overridden: Collection[str], decimal: str | None) -> Feed:
    """The feed that the statements give. One that is unclear is refused, unless a flag overrides it."""
    values: dict[str, Quantity] = {}
    doubtful = set()
    for statement in statements:
        name = statement.name
        try:
            with error_context(statement.place):
                value = _value(statement, decimal)
                if value is not None and differ(values.setdefault(name, value), value):
                    raise LevtoolError(f"{FEED_SYMBOLS[name]} is {value} here, but {values[name]} elsewhere.")
        except LevtoolError as error:
            if name not in overridden:
                raise LevtoolError(f"{error} Correct it, or give the value with --{name}.") from None
            doubtful.add(name)
    return Feed.parse(**{name: value for name, value in values.items() if name not in doubtful})


def _name(label: str) -> str | None:
    """Which feed value a label names, going by the whole of it or else by its last word."""
    label = label.strip("#=: ")
    for text in (label, re.split(r",\s|\.\s", label)[-1]):
        if not _OF_THE_FEED.search(text):
            continue
        role = parse_header(text).role
        in_equation = re.search(r"[a-z\d] ?[*/] ?[-(A-Z]", text.split("(")[0])
        if role in FEED_SYMBOLS and not in_equation:
            return role
    return None


def _at_cell(grid: Grid, row: int, column: int) -> Iterator[Statement]:
    text = plain(grid.text(row, column))[:300]
    place = grid.place(row, column)
    after = [k for k in range(column + 1, column + 5) if grid.text(row, k) not in ("=", ":")]
    if (
        grid.delimiter == ","
        and re.search(r"[=:] ?-?\d+$", text)
        and re.match(r"\d+( |$)", grid.text(row, column + 1))
    ):
        text += "," + plain(grid.text(row, column + 1))  # a decimal comma, split as if it were a separator
    inline = [found for found in _IN_ONE_CELL.finditer(text) if _name(found[1])]
    for found in inline:
        unit, cells = found[3].strip(), [(row, column)]
        if not unit and found.end() == len(text) and after and scaled_unit(grid.text(row, after[0]))[0]:
            unit, cells = grid.text(row, after[0]), [*cells, (row, after[0])]
        # A statement inside a column's header leaves that header in place.
        in_header = (
            NUMERIC in grid.shapes[row + 1 : row + 2][0][column : column + 1]
            if row + 1 < len(grid.rows)
            else False
        )
        keep = in_header and parse_header(text[: found.start(2)]).role not in FEED_SYMBOLS
        yield Statement(
            str(_name(found[1])), found[2], unit or _label_unit(found[1]), place, () if keep else tuple(cells)
        )
    if inline or len(after) < 2 or not (name := _name(text)):
        return
    value, following = grid.cell(row, after[0]), grid.cell(row, after[1])
    used = tuple((row, k) for k in range(column, after[0] + 1))
    written = re.fullmatch(rf"({NUMBER})(?!/)(.*)", plain(grid.text(row, after[0])))
    if kind_of(value) == OTHER or (ERROR_VALUE.match(str(value)) and "NAME" not in str(value)):
        yield Statement(name, "", "", grid.place(row, after[0]), used, fault_of(value))
    elif (
        written
        and kind_of(following) != NUMERIC
        and (kind_of(value) == NUMERIC or scaled_unit(written[2])[0])
    ):
        unit = written[2].strip() or _label_unit(text)
        beside = grid.text(row, after[1])
        if not unit and name != "epsilon" and (scaled_unit(beside)[0] or "/" in beside):
            unit, used = beside, (*used, (row, after[1]))
        digits = repr(value) + "e0" * ("e" not in repr(value)) if isinstance(value, float) else written[1]
        yield Statement(name, digits, unit, place, used)


def _label_unit(label: str) -> str:
    header = parse_header(label.strip("#=: "))
    return header.stray or (
        f"{header.factor:e}".replace(".000000", "") + f" {header.unit}" if header.unit else ""
    )


def _value(statement: Statement, decimal: str | None) -> Quantity | None:
    if statement.fault:
        raise LevtoolError(statement.fault)
    number = split_number(statement.digits, decimal)[0]
    if statement.name == "epsilon":
        return Quantity(parse_epsilon(number / (100 if statement.unit.startswith("%") else 1)))
    words = statement.unit.rstrip(".").split()
    if words and words[-1].count(")") > statement.unit.count("("):
        words[-1] = words[-1].removesuffix(")")
    kinds = FEED_KINDS[statement.name]
    readings = [scaled_unit(" ".join(words[:count])) for count in range(len(words), 0, -1)]
    for unit, factor in readings:
        if unit and unit.kind in kinds:
            return positive(Quantity(number * factor, unit), *kinds)
    if statement.name == "v0" and any(unit and unit.kind == "volume" for unit, _ in readings):
        return None  # V0, a starting volume
    if words:
        raise LevtoolError(f'the unit "{statement.unit}" is not understood as a {kinds[0]}.')
    return positive(number)
