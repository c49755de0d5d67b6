"""Values written near a table, such as `F_A0 = 2 mol/s`: in one cell, in two or three, or in a comment."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from levtool.curves.feed import FEED_KINDS, FEED_SYMBOLS, Feed, differ, parse_epsilon
from levtool.errors import LevtoolError, error_context
from levtool.readers.cells.grid import ERROR_VALUE, NUMERIC, OTHER, TEXT, Grid, Suffixed, kind_of
from levtool.readers.tables.blocks import kind_at
from levtool.readers.tables.columns import fault_of
from levtool.readers.tables.header_units import scaled_unit
from levtool.readers.tables.headers import parse_header
from levtool.units.numbers import NUMBER, plain, split_number
from levtool.units.quantity import Quantity, positive

# A label, a number and a unit, as far as the next statement: "F_A0 = 2 mol/s, C_A0: 1 M", "v0 is 3 L/s".
_IN_ONE_CELL = re.compile(
    rf"([^=:;]+?)\s*(?:[=:≈]|\bis\b)\s*({NUMBER})((?:(?!\S+\s*[=:])[^;,]*?)?)(?=[;,]|\s+\S+\s*[=:]|$)"
)
# A word such as "flow" is too loose: a label must hold a symbol, or say that it is the feed's.
_OF_THE_FEED = re.compile(r"(?i)(?<![\d.])0|(?<![a-z])(?:[fc]_?a|v)_?o\b|eps|[εϵ]|feed|inlet|initial")
_EQUATION = re.compile(r"[a-z\d] ?[*/] ?[-(A-Z]")  # the left side of "FA0/-rA = 3 L"
_NUMBER_AND_REST = re.compile(rf"({NUMBER})(?!/)(.*)")  # "2 mol/s", but not "1/-rA"
_MOST_ROWS = 3000  # with text in them; of more, only the first and the last are looked at
_LONGEST_TEXT = 300  # characters
_FARTHEST_CELL = 4  # to the right of a label


@dataclass(frozen=True)
class Statement:
    name: str  # fa0, ca0, v0 or epsilon
    digits: str
    unit: str
    place: str
    cells: tuple[tuple[int, int], ...] = ()  # (row, column) of each cell to clear before tables are sought
    fault: str | None = None  # why the value cannot be read


def statements_in(grid: Grid) -> list[Statement]:
    """The feed values that are written on a sheet. None is refused yet: an option may override it."""
    rows = [row for row, shape in enumerate(grid.shapes) if TEXT in shape]
    if len(rows) > _MOST_ROWS:
        half = _MOST_ROWS // 2
        rows = rows[:half] + rows[-half:]
    statements = []
    for row in rows:
        for column, kind in enumerate(grid.shapes[row]):
            if kind == TEXT:
                statements += _statements_from(grid, row, column)
    return statements


def without_statements(grid: Grid, statements: list[Statement]) -> Grid:
    if not statements:
        return grid
    rows = list(grid.rows)
    for statement in statements:
        for row, column in statement.cells:
            if column < len(rows[row]):
                rows[row] = list(rows[row])  # the original sheet stays as it is
                rows[row][column] = None
    return replace(grid, rows=rows)


def feed_of(statements: list[Statement], overridden: Collection[str], decimal: str | None) -> Feed:
    """The feed that the statements give. One that is unclear is refused, unless an option overrides it."""
    values: dict[str, Quantity] = {}
    unclear = set()
    for statement in statements:
        name = statement.name
        try:
            with error_context(statement.place):
                value = _value(statement, decimal)
                if value is None:
                    continue
                first = values.setdefault(name, value)
                if differ(first, value):
                    raise LevtoolError(f"{FEED_SYMBOLS[name]} is {value} here, but {first} elsewhere.")
        except LevtoolError as error:
            if name not in overridden:
                raise LevtoolError(f"{error} Correct it, or give the value with `{name}`.") from None
            unclear.add(name)
    return Feed.parse(**{name: value for name, value in values.items() if name not in unclear})


def _statements_from(grid: Grid, row: int, column: int) -> list[Statement]:
    """The statements that begin in this cell of text."""
    text = plain(grid.text(row, column))[:_LONGEST_TEXT]
    # In a CSV file, "F_A0 = 0,4 mol/s" is split at its decimal comma.
    if grid.delimiter == "," and re.search(r"[=:] ?-?\d+$", text):
        next_text = grid.text(row, column + 1)
        if re.match(r"\d+( |$)", next_text):
            text += "," + plain(next_text)
    if statements := _in_one_cell(grid, row, column, text):
        return statements
    if statement := _label_and_value(grid, row, column, text):
        return [statement]
    return []


def _in_one_cell(grid: Grid, row: int, column: int, text: str) -> list[Statement]:
    """Statements like `F_A0 = 2 mol/s`. The last may have its unit in the next cell."""
    statements = []
    for found in _IN_ONE_CELL.finditer(text):
        label, digits, unit = found[1], found[2], found[3].strip()
        name = _feed_name(label)
        if name is None:
            continue
        cells = [(row, column)]
        following = _columns_after(grid, row, column)
        if not unit and found.end() == len(text) and following and _is_unit(grid.text(row, following[0])):
            unit = grid.text(row, following[0])
            cells.append((row, following[0]))
        if _heads_another_quantity(grid, row, column, text[: found.start(2)]):
            cells = []
        unit = unit or _unit_in_label(label)
        statements.append(Statement(name, digits, unit, grid.place(row, column), tuple(cells)))
    return statements


def _heads_another_quantity(grid: Grid, row: int, column: int, text_before_number: str) -> bool:
    """Whether the cell is a column's header too, and so must stay: "-rA, for C_A0 = 2 M"."""
    above_number = row + 1 < len(grid.rows) and kind_at(grid.shapes[row + 1], column) == NUMERIC
    return above_number and parse_header(text_before_number).role not in FEED_SYMBOLS


def _label_and_value(grid: Grid, row: int, column: int, label: str) -> Statement | None:
    """A statement like `F_A0 | 2 | mol/s`. Its unit may also be with the label, or before the number."""
    name = _feed_name(label)
    if name is None:
        return None
    following = _columns_after(grid, row, column)
    if len(following) < 2:
        return None
    unit_before = ""
    if len(following) > 2 and _is_unit_of(name, grid.text(row, following[0])):
        unit_before = grid.text(row, following.pop(0)).strip("()[]")
    value_column, next_column = following[:2]
    value = grid.cell(row, value_column)
    cells = [(row, each) for each in range(column, value_column + 1)]
    if _is_a_failed_value(value):
        return Statement(name, "", "", grid.place(row, value_column), tuple(cells), fault_of(value))

    written = _NUMBER_AND_REST.fullmatch(plain(grid.text(row, value_column)))
    if written is None or not (kind_of(value) == NUMERIC or _is_unit(written[2])):
        return None
    if kind_of(grid.cell(row, next_column)) == NUMERIC:
        return None  # a row of a table that runs across the page
    unit = written[2].strip() or unit_before or _unit_in_label(label)
    next_text = grid.text(row, next_column)
    if not unit and _may_be_its_unit(name, next_text):
        unit = next_text
        cells.append((row, next_column))
    unit = unit or unit_shown_with(grid, row, value_column, name)
    digits = _unambiguous(value) if isinstance(value, float) else written[1]
    return Statement(name, digits, unit, grid.place(row, column), tuple(cells))


def _is_a_failed_value(cell: object) -> bool:
    """#NAME? is not one: it is the header -rA in the next column."""
    return kind_of(cell) == OTHER or (bool(ERROR_VALUE.match(str(cell))) and "NAME" not in str(cell))


def _may_be_its_unit(name: str, text: str) -> bool:
    """ε has none. Text with a slash is taken too, so that a misspelt unit is refused and not passed over."""
    return name != "epsilon" and (_is_unit(text) or "/" in text)


def unit_shown_with(grid: Grid, row: int, column: int, name: str) -> str:
    """A unit of this feed value in its number's format, below it, or past an empty cell; else ""."""
    number = grid.cell(row, column)
    nearby = [grid.text(row + 1, column)]
    if not grid.text(row, column + 1):
        nearby.append(grid.text(row, column + 2))
    if isinstance(number, Suffixed):
        nearby.insert(0, number.suffix)
    return next((text.strip("()[]") for text in nearby if _is_unit_of(name, text)), "")


def _is_unit_of(name: str, text: str) -> bool:
    """Whether the text is a unit, with no number, that this feed value may have."""
    text = plain(text).strip("()[]")
    if name not in FEED_KINDS or not text[:1].isalpha():
        return False
    unit, _ = scaled_unit(text)
    return unit is not None and unit.kind in FEED_KINDS[name]


def _columns_after(grid: Grid, row: int, column: int) -> list[int]:
    """The next few columns, less those that hold only an equals sign or a colon."""
    columns = range(column + 1, column + 1 + _FARTHEST_CELL)
    return [each for each in columns if grid.text(row, each) not in ("=", ":")]


def _unambiguous(value: float) -> str:
    """A stored number as text with an exponent, so that 1.234 cannot be taken for 1234."""
    text = repr(value)
    if "e" not in text:
        text += "e0"
    return text


def _is_unit(text: str) -> bool:
    unit, _ = scaled_unit(text)
    return unit is not None


def _feed_name(label: str) -> str | None:
    """Which feed value a label names, going by the whole of it or else by its last clause."""
    label = label.strip("#=: ")
    last_clause = re.split(r",\s|\.\s", label)[-1]
    for text in (label, last_clause):
        if not _OF_THE_FEED.search(text):
            continue
        role = parse_header(text).role
        before_unit = text.partition("(")[0]
        if role in FEED_SYMBOLS and not _EQUATION.search(before_unit):
            return role
    return None


def _unit_in_label(label: str) -> str:
    """The unit of a label such as "F_A0 (mol/s)", with its power of ten; "" if it has none."""
    header = parse_header(label.strip("#=: "))
    if header.unknown_unit:
        return header.unknown_unit
    if not header.unit:
        return ""
    factor = f"{header.factor:e}".replace(".000000", "")  # 1e-03
    return f"{factor} {header.unit}"


def _value(statement: Statement, decimal: str | None) -> Quantity | None:
    """The statement's value; None if its unit shows that it is not about the feed after all."""
    if statement.fault:
        raise LevtoolError(statement.fault)
    number, _ = split_number(statement.digits, decimal)
    if statement.name == "epsilon":
        if statement.unit.startswith("%"):
            number /= 100
        return Quantity(parse_epsilon(number))

    words = statement.unit.rstrip(".").split()
    if not words:
        return positive(number)
    if words[-1].count(")") > statement.unit.count("("):
        words[-1] = words[-1].removesuffix(")")  # the whole statement was in brackets
    # The sentence may go on after the unit, as in "2 mol/s of pure A", so drop words until it is one.
    readings = [scaled_unit(" ".join(words[:count])) for count in range(len(words), 0, -1)]
    kinds = FEED_KINDS[statement.name]
    for unit, factor in readings:
        if unit and unit.kind in kinds:
            return positive(Quantity(number * factor, unit), *kinds)
    if statement.name == "v0" and any(unit and unit.kind == "volume" for unit, _ in readings):
        return None  # V0, a starting volume
    raise LevtoolError(f'the unit "{statement.unit}" is not understood as a {kinds[0]}.')
