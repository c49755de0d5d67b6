"""Choose, among all the tables in a file, the one that has the columns a command needs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from levtool.curves.feed import FEED_SYMBOLS, Feed
from levtool.curves.table import MAX_ROWS, Origin
from levtool.errors import LevtoolError, error_context, unknown
from levtool.readers.cells.grid import NUMERIC, TEXT, Grid
from levtool.readers.cells.text import too_many_rows
from levtool.readers.tables.blocks import MAX_TABLE_COLUMNS, Block, find_blocks, without_comments
from levtool.readers.tables.cell_units import with_units_apart
from levtool.readers.tables.columns import Column, read_column
from levtool.readers.tables.headers import Header
from levtool.readers.tables.hints import Hints, no_such_column, with_given_headers
from levtool.readers.tables.labels import matching_rows
from levtool.readers.tables.statements import Statement, feed_of, statements_in, without_statements
from levtool.units.numbers import listing


@dataclass(frozen=True, eq=False)
class Found:
    """The chosen table, with the sheet that it is on."""

    block: Block
    sheet: Grid
    statements: list[Statement]
    hints: Hints
    neighbours: list[Block]
    notes: tuple[str, ...] = ()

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
    unlabelled: list[Found] = []  # tables that fit, but lack a column that --where names
    for bridge in (False, True):
        found = [each for sheet in sheets for each in _tables_on(sheet, hints, bridge)]
        seen = seen or found
        fitting = [each for each in _as_told(found) if fits(each.block)]
        if bridge and not fitting:
            fitting = [each for each in _as_told(seen) if _is_bare_pair(each.block)]
            fitting = [each for each in fitting if not each.block.grid.across] or fitting
        labelled = [each for each in fitting if all(rule.in_table(each.block) for rule in hints.where)]
        if labelled:
            return _with_matching_rows(_only(labelled))
        unlabelled = unlabelled or fitting
    if unlabelled:
        return _with_matching_rows(unlabelled[0])  # which names the column that it lacks
    raise _no_table(sheets[0].name, [each.block for each in seen], hints, wanted)


def _with_matching_rows(found: Found) -> Found:
    block, notes = matching_rows(found.block, found.hints)
    return replace(found, block=block, notes=tuple(notes))


def _as_told(tables: list[Found]) -> Iterator[Found]:
    """The tables that have every column which --column names, with those headers."""
    for found in tables:
        if len(found.block.columns) > MAX_TABLE_COLUMNS:
            continue
        if block := with_given_headers(found.block, found.hints):
            yield replace(found, block=block) if block.renamed else found


def _no_table(name: str, blocks: list[Block], hints: Hints, wanted: str) -> LevtoolError:
    down = [block for block in blocks if not block.grid.across]
    if any(len(block.columns) > MAX_TABLE_COLUMNS for block in down):
        return LevtoolError(
            f"{name} has a table of more than {MAX_TABLE_COLUMNS:,} columns, which is the limit. "
            "Keep only the columns that are needed, or choose them with --range."
        )
    largest = max(down, key=lambda block: (bool(block.head), len(block.rows)), default=None)
    if largest is None:
        return LevtoolError(f"{name} has no table of {wanted} It holds no numbers.")
    for assignment in hints.column:
        if assignment.in_table(largest) is None:
            return LevtoolError(f"--column: {no_such_column(largest, assignment.name)}")
    headers = (with_given_headers(largest, hints) or largest).headers.values()
    names = [f'"{header.text}"' for header in headers if header.text]
    has = f"Its columns are {listing(names)}." if names else "No headers were found above its numbers."
    changed = [f'"{header.text}" is {header.change.what}' for header in headers if header.change]
    if changed:
        return LevtoolError(
            f"{name} has no table of {wanted.partition('. ')[0]}: {listing(changed, 3)}. {has} Add a column "
            "of the quantity itself. If a header misleads, say what its column holds with --column."
        )
    return LevtoolError(f"{name} has no table of {wanted} {has}")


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
        with error_context("--sheet"):
            raise unknown(f"a sheet of {grids[0].name}", name, [str(grid.sheet) for grid in grids])
    return chosen


def _tables_on(sheet: Grid, hints: Hints, bridge: bool) -> Iterator[Found]:
    statements = statements_in(sheet)
    grid = without_comments(without_statements(sheet, statements))
    whole, grid = grid, grid.cropped(hints.range.rpartition("!")[2]) if hints.range else grid
    blocks = list(find_blocks(with_units_apart(grid), bridge))
    if hints.range:
        blocks = [
            block if block.head else _with_own_header(block, with_units_apart(whole)) for block in blocks
        ]
    # A table across the page has its headers down its first column, so few of its rows lack text.
    if len(grid.rows) < 5000 or sum(TEXT in shape for shape in grid.shapes) * 2 > len(grid.rows):
        blocks += find_blocks(with_units_apart(grid.turned()), bridge)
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
    pointed = found.hints.x_column or found.hints.column
    if not (found.hints.range or (pointed and not found.block.head)):
        _refuse_shifted(found.block)
    # A table with new headers is a copy, which shares its list of rows.
    others = [other for other in found.neighbours if other.rows is not found.block.rows]
    return replace(found, neighbours=others)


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
