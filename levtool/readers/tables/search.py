"""Choose, among all the tables in a file, the one that has the columns a command needs.

Start at `find_table`. It never chooses between two full tables in plain view: it asks the user.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from levtool.curves.table import MAX_ROWS
from levtool.errors import LevtoolError, error_context, unknown
from levtool.limits import require_few
from levtool.readers.cells.grid import NUMERIC, TEXT, Grid, kind_of
from levtool.readers.cells.text import too_many_rows
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.body import cut_short_notes, left_out_row_notes
from levtool.readers.tables.cell_units import with_units_apart
from levtool.readers.tables.comments import without_comments
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.hints import Hints, SeveralChoicesError, no_such_column, with_given_headers
from levtool.readers.tables.labels import matching_rows
from levtool.readers.tables.scanning import MOST_BLOCKS, find_blocks
from levtool.readers.tables.shifted import refuse_shifted_cells
from levtool.readers.tables.statements import Statement, statements_in, without_statements
from levtool.units.numbers import listing

MAX_TABLE_COLUMNS = 2000
_LONG_SHEET = 5000  # rows


def find_table(grids: Sequence[Grid], hints: Hints, fits: Callable[[Block], bool], wanted: str) -> FoundTable:
    """The one table in a file that `fits`, with only the rows that `hints.where` keeps.

    There are up to three attempts, each looser than the one before:

    1. tables that fit, where an empty column separates two tables;
    2. tables that fit, where an empty column is only a spacer inside one table;
    3. if the second finds none, a pair of columns without a header, whose meaning the caller must assume.

    Parameters
    ----------
    grids
        The file's sheets. A text file has one.
    hints
        What the user says about the file.
    fits
        Whether a table has the columns that the command needs.
    wanted
        What is looked for and how to name it, to follow "has no table of" in an error.
    """
    sheets = _sheets_to_search(grids, hints)

    separate_tables = tables_on(sheets, hints, join_columns=False)
    unsearched = _where_the_scan_stopped(separate_tables)
    first_choice = [table for table in _with_given_headers(separate_tables) if fits(table.block)]
    if candidates := _having_where_columns(first_choice):
        return _with_matching_rows(_the_only_one(candidates, unsearched))

    joined_tables = tables_on(sheets, hints, join_columns=True)
    seen = separate_tables or joined_tables
    second_choice = [table for table in _with_given_headers(joined_tables) if fits(table.block)]
    if not second_choice:
        second_choice = _pairs_without_header(_with_given_headers(seen))
    if candidates := _having_where_columns(second_choice):
        return _with_matching_rows(_the_only_one(candidates, unsearched))

    if lacking_where_column := first_choice or second_choice:
        # This raises the error that names the missing column.
        return _with_matching_rows(lacking_where_column[0])
    if unsearched:
        raise LevtoolError(f"no table was found that has the columns needed. {unsearched}")
    raise _no_table_error(sheets[0].name, [table.block for table in seen], hints, wanted)


def find_tables(
    grids: Sequence[Grid], hints: Hints, fits: Callable[[Block], bool], wanted: str
) -> list[FoundTable]:
    """As `find_table`, but every table that `fits`. Those on hidden sheets give way to others."""
    sheets = _sheets_to_search(grids, hints)
    separate_tables = tables_on(sheets, hints, join_columns=False, runs_in_headers=True)
    upright = [table for table in separate_tables if not table.block.grid.across]
    # A column that `hints.column` renames may be in only some of the tables.
    renamed = [each for table in upright for each in _with_given_headers([table]) or [table]]
    tables = _having_where_columns([table for table in renamed if fits(table.block)])
    if hints.column and not any(table.block.renamed for table in tables):
        tables = []
    tables = [table for table in tables if not table.sheet.hidden] or tables
    if not tables:
        return [find_table(grids, hints, fits, wanted)]
    unsearched = _where_the_scan_stopped(separate_tables)
    tables = [_the_only_one([table], unsearched) for table in tables]
    chosen, refusals = [], []
    for table in tables:
        try:
            chosen.append(_with_matching_rows(table))
        except LevtoolError as error:  # the rows that `where` asks for may be in another table
            refusals.append(error)
    if not chosen:
        raise refusals[0]
    return chosen


# Step 1: list every table.


def _sheets_to_search(grids: Sequence[Grid], hints: Hints) -> Sequence[Grid]:
    """All the sheets, unless one is chosen: by its name, by its number, or in a range like `Data!A1:B9`."""
    name = hints.sheet
    if name is None and hints.range and "!" in hints.range:
        name = hints.range.rpartition("!")[0].strip("'")
    if name is None:
        return grids
    if grids[0].sheet is None:
        raise LevtoolError(f'`sheet="{name}"` cannot be used: {grids[0].name} is not a workbook.')
    named = [grid for grid in grids if str(grid.sheet).strip().lower() == name.strip().lower()]
    if named:
        return named
    if name.isdecimal() and 1 <= int(name) <= len(grids):
        return [grids[int(name) - 1]]
    with error_context("`sheet`"):
        raise unknown(f"a sheet of {grids[0].name}", name, [str(grid.sheet) for grid in grids])


def tables_on(
    sheets: Sequence[Grid], hints: Hints, join_columns: bool, runs_in_headers: bool = False
) -> list[FoundTable]:
    tables = []
    for sheet in sheets:
        # "F_A0 | 2 | mol/s" holds a number, and would be taken for a table if it were left in.
        statements = statements_in(sheet)
        if runs_in_headers:
            statements = [each for each in statements if not _heads_a_run(sheet, each)]
        cleared = without_comments(without_statements(sheet, statements))
        blocks = _blocks_on(cleared, hints, join_columns)
        upright = [block for block in blocks if not block.grid.across]
        tables += [FoundTable(block, sheet, statements, hints, neighbours=upright) for block in blocks]
    return tables


def _heads_a_run(sheet: Grid, statement: Statement) -> bool:
    """Whether it stands over numbers and after another header, as in `t (min) | C_A0 = 2 M`."""
    if len(statement.cells) != 1:
        return False
    row, column = statement.cells[0]
    has_neighbour = column > 0 and kind_of(sheet.cell(row, column - 1)) == TEXT
    return has_neighbour and kind_of(sheet.cell(row + 1, column)) == NUMERIC


def _where_the_scan_stopped(tables: list[FoundTable]) -> str | None:
    """What to tell the user if a sheet has too many blocks to be searched to its end."""
    for table in tables:
        if len(table.neighbours) == MOST_BLOCKS:
            last_row = table.neighbours[-1].rows[0]
            return (
                f"{table.sheet.title} was searched only as far as {table.sheet.row_name(last_row)}, since "
                f"{MOST_BLOCKS} separate groups of numbers is the limit. Choose the table with `range`."
            )
    return None


def _blocks_on(sheet: Grid, hints: Hints, join_columns: bool) -> list[Block]:
    """The blocks that run down the page, then those that run across it.

    The same cells are usually found both ways. Only one way has headers that make sense, and so fits.
    """
    area = sheet
    if hints.range:
        area = sheet.cropped(hints.range.rpartition("!")[2])
    blocks = find_blocks(with_units_apart(area), join_columns)
    if hints.range:
        blocks = [_with_header_outside_range(block, sheet) for block in blocks]
    if _may_run_across(area):
        blocks += find_blocks(with_units_apart(area.turned()), join_columns)
    return blocks


def _with_header_outside_range(block: Block, sheet: Grid) -> Block:
    """A range that holds only numbers still goes by the header of the table that it is part of."""
    if block.header_rows:
        return block
    sheet = with_units_apart(sheet)
    for outer in find_blocks(sheet):
        if block.columns[0] in outer.columns and block.rows[0] in outer.rows:
            return replace(block, grid=sheet, header_rows=outer.header_rows)
    return block


def _may_run_across(sheet: Grid) -> bool:
    """Turning a long sheet is slow. It is only worth it if most rows hold text, which could be a header."""
    if len(sheet.rows) < _LONG_SHEET:
        return True
    rows_with_text = sum(TEXT in shape for shape in sheet.shapes)
    return rows_with_text > len(sheet.rows) / 2


# Step 2: keep those that suit the command and the hints.


def _with_given_headers(tables: list[FoundTable]) -> list[FoundTable]:
    """The tables that have every column which `hints.column` renames, with the new headers."""
    kept = []
    for table in tables:
        if len(table.block.columns) > MAX_TABLE_COLUMNS:
            continue
        block = with_given_headers(table.block, table.hints)
        if block is not None:
            kept.append(replace(table, block=block))
    return kept


def _having_where_columns(tables: list[FoundTable]) -> list[FoundTable]:
    """The tables that have every column by which `hints.where` chooses rows: all, if it names none."""
    return [table for table in tables if all(rule.in_table(table.block) for rule in table.hints.where)]


def _pairs_without_header(tables: list[FoundTable]) -> list[FoundTable]:
    """The tables that are just two columns of numbers; failing those, just two rows."""
    pairs = [table for table in tables if _is_pair_without_header(table.block)]
    upright = [table for table in pairs if not table.block.grid.across]
    return upright or pairs


def _is_pair_without_header(block: Block) -> bool:
    if block.header_rows or len(block.headers) != 2:
        return False
    if block.grid.across and len(block.rows) == 1:
        return False  # on the sheet, that is one number above another
    return all(block.starts_with_number(column) for column in block.headers)


# Step 3: settle on one.


def _the_only_one(candidates: list[FoundTable], unsearched: str | None) -> FoundTable:
    """The one candidate. Tables of a single row, and then those on hidden sheets, give way to others."""
    longer = [table for table in candidates if len(table.block.rows) > 1]
    candidates = longer or candidates
    visible = [table for table in candidates if not table.sheet.hidden]
    candidates = visible or candidates
    if longer and len(candidates) > 1:
        raise _several_tables_error(candidates)

    table = candidates[0]
    require_few("rows", len(table.block.rows), table.sheet.name)
    if len(table.block.rows) > MAX_ROWS:
        raise too_many_rows(table.sheet.name)
    if not _user_chose_cells(table):
        refuse_shifted_cells(table.block)
    # A block with new headers is a copy, which is known by the list of rows that it shares.
    others = [block for block in table.neighbours if block.rows is not table.block.rows]
    notes = []
    if not table.hints.range:
        notes += cut_short_notes(table.block) or left_out_row_notes(table.block)
    if unsearched:
        notes.append(f"Warning: there may be more data. {unsearched}")
    return replace(table, neighbours=others, notes=tuple(notes))


def _user_chose_cells(table: FoundTable) -> bool:
    """Whether a range is given, or the columns of a table without a header are pointed at."""
    hints = table.hints
    if hints.range:
        return True
    return not table.block.header_rows and bool(hints.x_column or hints.column)


def _with_matching_rows(table: FoundTable) -> FoundTable:
    block, notes = matching_rows(table.block, table.hints)
    return replace(table, block=block, notes=(*table.notes, *notes))


# The errors.


def _several_tables_error(tables: list[FoundTable]) -> LevtoolError:
    if len({table.sheet.sheet for table in tables}) > 1:
        places = [f'sheet "{table.sheet.sheet}" {table.block.range}' for table in tables]
        options = "`sheet`, and `range` if need be"
    else:
        places = [table.block.range for table in tables]
        options = f'`range`, such as `range="{places[0]}"`'
    name = tables[0].sheet.name
    return SeveralChoicesError(f"{name} has several tables: {listing(places)}. Choose with {options}.")


def _no_table_error(name: str, blocks: list[Block], hints: Hints, wanted: str) -> LevtoolError:
    """Why nothing fits, going by the table that was most likely meant: the longest with a header."""
    if name.lower().endswith((".html", ".json")):
        return LevtoolError(
            f"{name} is a page or a record of results, which levtool does not read. "
            "Save a table as .csv or .xlsx, and a rate law as .toml."
        )
    upright = [block for block in blocks if not block.grid.across]
    if not upright:
        return LevtoolError(f"{name} has no table of {wanted} It holds no numbers.")
    if any(len(block.columns) > MAX_TABLE_COLUMNS for block in upright):
        return LevtoolError(
            f"{name} has a table of more than {MAX_TABLE_COLUMNS:,} columns, which is the limit. "
            "Keep only the columns that are needed, or choose them with `range`."
        )
    likeliest = max(upright, key=lambda block: (bool(block.header_rows), len(block.rows)))
    for assignment in hints.column:
        if assignment.in_table(likeliest) is None:
            return LevtoolError(f"`column`: {no_such_column(likeliest, assignment.name)}")
    return _wrong_columns_error(name, with_given_headers(likeliest, hints) or likeliest, wanted)


def _wrong_columns_error(name: str, block: Block, wanted: str) -> LevtoolError:
    headers = block.headers.values()
    titles = [f'"{header.text}"' for header in headers if header.text]
    columns = "No headers were found above its numbers."
    if titles:
        columns = f"Its columns are {listing(titles)}."
    # Such as ln(-rA), which looks like what is wanted, and so needs a word of explanation.
    functions = [f'"{header.text}" is {header.change.what}' for header in headers if header.change]
    if functions:
        quantities = wanted.partition(". ")[0]
        return LevtoolError(
            f"{name} has no table of {quantities}: {listing(functions, 3)}. {columns} Add a column "
            "of the quantity itself. If a header misleads, say what its column holds with `column`."
        )
    return LevtoolError(f"{name} has no table of {wanted} {columns}")
