"""Choose, among all the tables in a file, the one that has the columns a command needs."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from levtool.curves.feed import FEED_SYMBOLS, Feed
from levtool.curves.table import MAX_ROWS, Origin
from levtool.errors import LevtoolError, at, unknown
from levtool.readers.blocks import Block, find_blocks, without_comments
from levtool.readers.columns import Column, read_column
from levtool.readers.glossary import key_of
from levtool.readers.grid import NUMERIC, TEXT, Grid, column_index
from levtool.readers.headers import Header
from levtool.readers.statements import Statement, feed_of, statements_in, without_statements
from levtool.readers.text import too_many_rows
from levtool.units.numbers import listing, plain

HINTS = ("sheet", "range", "x_column", "rate_column", "rate_unit", "decimal")
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True)
class Hints:
    """What the user says that the reader cannot tell."""

    sheet: str | None = None
    range: str | None = None
    x_column: str | None = None
    rate_column: str | None = None
    rate_unit: str | None = None
    decimal: str | None = None
    overridden: Collection[str] = field(default=())  # feed values that a flag gives

    @classmethod
    def of(cls, settings: Mapping[str, object]) -> "Hints":
        given = {name: str(settings[name]) for name in HINTS if settings.get(name) is not None}
        if "decimal" in given:
            if given["decimal"] not in _DECIMALS:
                with at("--decimal"):
                    raise unknown("a decimal mark", given["decimal"], ["point", "comma"])
            given["decimal"] = _DECIMALS[given["decimal"]]
        return cls(**given, overridden=[name for name in FEED_SYMBOLS if settings.get(name) is not None])


@dataclass(frozen=True, eq=False)
class Found:
    """The chosen table, with the sheet that it is on."""

    block: Block
    sheet: Grid
    statements: list[Statement]
    hints: Hints
    neighbours: list[Block]

    def column(self, index: int, header: Header | None = None) -> Column:
        return read_column(self.block, index, self.hints.decimal, header)

    def feed(self) -> Feed:
        """What the sheet states, in so many words or as a column with one value."""
        statements = list(self.statements)
        for block in [self.block, *(other for other in self.neighbours if len(other.rows) == 1)]:
            for index in block.with_role(*FEED_SYMBOLS):
                header = block.headers[index]
                cells = {block.grid.text(row, index) for row in block.rows} - {""}
                if len(cells) == 1 and block.grid.shapes[block.rows[0]][index : index + 1] == NUMERIC:
                    value = np.nanmax(read_column(block, index, self.hints.decimal).values) * header.factor
                    place = block.grid.place(block.rows[0], index)
                    unit = header.stray or str(header.unit or "")
                    statements.append(Statement(str(header.role), f"{value:.16e}", unit, place))
        marks = self.sheet.decimal_marks
        return feed_of(
            statements, self.hints.overridden, self.hints.decimal or (min(marks) if len(marks) == 1 else None)
        )

    def origin(self, used: Mapping[int, str]) -> Origin:
        block, sheet = self.block, self.sheet
        columns = tuple(
            (block.grid.column_name(index), header.text, used.get(index, "not used"))
            for index, header in block.headers.items()
        )
        inside = set(block.columns if block.grid.across else [*block.head, *block.rows])
        inside |= {row for statement in self.statements for row, _ in statement.cells}
        others = [row for row, shape in enumerate(sheet.shapes) if shape and row not in inside]
        skipped = [
            f"row {row + 1}: "
            + " | ".join(filter(None, (sheet.text(row, k) for k in range(len(sheet.rows[row])))))[:60]
            for row in others[:8]
        ]
        skipped += [f"and {len(others) - 8} more rows"] * (len(others) > 8)
        return Origin(sheet.name, sheet.sheet, block.range, columns, tuple(skipped))


def find_table(grids: Sequence[Grid], hints: Hints, fits: Callable[[Block], bool], wanted: str) -> Found:
    """The one table that `fits`; failing that, a lone pair of columns without a header."""
    sheets = _sheets(grids, hints)
    seen: list[Found] = []
    for bridge in (False, True):
        found = [each for sheet in sheets for each in _tables_on(sheet, hints, bridge)]
        seen = seen or found
        fitting = [each for each in found if fits(each.block)]
        if bridge and not fitting:
            fitting = [each for each in seen if _is_bare_pair(each.block)]
            fitting = [each for each in fitting if not each.block.grid.across] or fitting
        if fitting:
            return _only(fitting)
    headed = [each.block for each in seen if each.block.head and not each.block.grid.across]
    largest = max(headed, key=lambda block: len(block.rows), default=None)
    names = [f'"{header.text}"' for header in largest.headers.values() if header.text] if largest else []
    has = f"Its columns are {listing(names)}." if names else "No headers were found above its numbers."
    raise LevtoolError(f"{sheets[0].name} has no table of {wanted} {has if seen else 'It holds no numbers.'}")


def column_named(block: Block, name: str) -> int | None:
    """The column with this header; else with this letter; else the only one whose header holds the name."""
    headers = {index: plain(header.text) for index, header in block.headers.items()}
    name = plain(name)
    for same in (
        lambda text: text == name,
        lambda text: key_of(name) in (key_of(text), key_of(re.sub(r"\s*[(\[].*|\s+/\s.*", "", text))),
    ):
        if len(matches := [index for index, text in headers.items() if same(text)]) == 1:
            return matches[0]
    if re.fullmatch(r"\d+" if block.grid.across else "[A-Za-z]{1,2}", name):
        index = int(name) - 1 if block.grid.across else column_index(name)
        return index if index in headers else None
    matches = [index for index, text in headers.items() if key_of(name) in key_of(text)]
    return matches[0] if len(matches) == 1 else None


def one_of(block: Block, columns: Sequence[int], what: str, flag: str) -> int | None:
    if len(columns) > 1:
        names = [f'"{block.headers[k].text}" ({block.grid.column_name(k)})' for k in columns]
        raise LevtoolError(
            f"{block.grid.title} has several columns of {what}: {listing(names)}. Choose with {flag}."
        )
    return columns[0] if columns else None


def _sheets(grids: Sequence[Grid], hints: Hints) -> Sequence[Grid]:
    name = hints.sheet
    if name is None and hints.range and "!" in hints.range:
        name = hints.range.rpartition("!")[0].strip("'")
    if name is None:
        return grids
    if grids[0].sheet is None:
        raise LevtoolError(f"--sheet {name} cannot be used: {grids[0].name} is not a workbook.")
    chosen = [grid for grid in grids if str(grid.sheet).strip().lower() == name.strip().lower()]
    if not chosen and name.isdecimal() and 1 <= int(name) <= len(grids):
        chosen = [grids[int(name) - 1]]
    if not chosen:
        with at("--sheet"):
            raise unknown(f"a sheet of {grids[0].name}", name, [str(grid.sheet) for grid in grids])
    return chosen


def _tables_on(sheet: Grid, hints: Hints, bridge: bool) -> Iterator[Found]:
    statements = statements_in(sheet)
    grid = without_comments(without_statements(sheet, statements))
    whole, grid = grid, grid.cropped(hints.range.rpartition("!")[2]) if hints.range else grid
    blocks = list(find_blocks(grid, bridge))
    if hints.range:
        blocks = [block if block.head else _with_own_header(block, whole) for block in blocks]
    # A table across the page has its headers down its first column, so few of its rows lack text.
    if len(grid.rows) < 5000 or sum(TEXT in shape for shape in grid.shapes) * 2 > len(grid.rows):
        blocks += find_blocks(grid.turned(), bridge)
    for block in blocks:
        yield Found(block, sheet, statements, hints, [other for other in blocks if not other.grid.across])


def _with_own_header(block: Block, whole: Grid) -> Block:
    """A range that holds only numbers still goes by the header of the table that it is part of."""
    for outer in find_blocks(whole):
        if block.columns[0] in outer.columns and block.rows[0] in outer.rows:
            return replace(block, grid=whole, head=outer.head)
    return block


def _is_bare_pair(block: Block) -> bool:
    numeric = all(block.grid.shapes[block.rows[0]][k : k + 1] == NUMERIC for k in block.headers)
    return not block.head and len(block.headers) == 2 and numeric and len(block.rows) > block.grid.across


def _only(fitting: list[Found]) -> Found:
    fitting = [each for each in fitting if len(each.block.rows) > 1] or fitting[:1]
    fitting = [each for each in fitting if not each.sheet.hidden] or fitting
    if len(fitting) > 1:
        several_sheets = len({each.sheet.sheet for each in fitting}) > 1
        places = [f'sheet "{each.sheet.sheet}" ' * several_sheets + each.block.range for each in fitting]
        flags = (
            "--sheet, and --range if need be" if several_sheets else f"--range, such as --range {places[0]}"
        )
        raise LevtoolError(
            f"{fitting[0].sheet.name} has several tables: {listing(places)}. Choose with {flags}."
        )
    found = fitting[0]
    if len(found.block.rows) > MAX_ROWS:
        raise too_many_rows(found.sheet.name)
    if not (found.hints.range or (found.hints.x_column and not found.block.head)):
        _refuse_shifted(found.block)
    return replace(found, neighbours=[other for other in found.neighbours if other is not found.block])


def _refuse_shifted(block: Block) -> None:
    """Rows of a text file that are longer than their header may have their cells under the wrong names."""
    grid = block.grid
    if not grid.delimiter or grid.across:
        return
    width = max(len(grid.shapes[row]) for row in block.head) if block.head else 2
    longer = [row for row in block.rows if grid.shapes[row][width : width + 1] == NUMERIC]
    for row in longer if grid.delimiter == "," else ():
        if grid.text(row, width).isdigit() and grid.text(row, width - 1).lstrip("-").isdigit():
            raise LevtoolError(
                f"{grid.name}, row {row + 1} has more cells than the header, "
                "so its commas may be decimal commas "
                "as well as separators. "
                "Save it with semicolons or decimal points, or choose cells with --range."
            )
    counting = [grid.text(row, 0) for row in block.rows[:3]] in (["0", "1", "2"], ["1", "2", "3"])
    if (
        block.head
        and len(longer) == len(block.rows)
        and counting
        and block.headers[0].role in ("x", "ca", "rate")
    ):
        raise LevtoolError(
            f"{grid.name}: the rows are numbered, but the header has no name for those numbers, so each name "
            "stands over the wrong column. Put a name in front of the header."
        )
