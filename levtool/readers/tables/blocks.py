"""Find the tables on a sheet: runs of numbers, each with the header lines above it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from levtool.readers.cells.grid import EMPTY, ERROR_VALUE, GAP, NUMERIC, OTHER, TEXT, Grid, kind_of
from levtool.readers.tables.headers import Header, joined, parse_header
from levtool.units.numbers import plain

_MOST_HEADER_LINES = 4
_MOST_BLOCKS = 500
MAX_TABLE_COLUMNS = 2000
_VALUE = re.compile(f"[{NUMERIC}{OTHER}]")
# Text that was meant as a number: "about 0.4", "<0.01", "0.2*", "inf".
_NEAR_NUMBER = re.compile(
    r"(?i)(?:about|approx\.?|ca\.|[~<>≈])? ?[-+]?[.,]?\d(?!/|0\^|\.? \w+ \w+)|[-+]?(?:nan|inf\w*)$"
)
_SUMMARY = re.compile(
    r"(?i)(?:mean|average|avg|total|sum|max|min|std|sd|median|count|notes?|source)\b|.*[:=]$"
)


@dataclass(frozen=True, eq=False)
class Block:
    grid: Grid
    columns: range
    head: list[int]  # the rows of the header
    rows: list[int]
    renamed: dict[int, str] = field(default_factory=dict)  # the headers that --column gives
    left_out: list[int] = field(default_factory=list)  # the rows that --where does not keep

    @cached_property
    def headers(self) -> dict[int, Header]:
        """The header of each column that holds anything, as it is to be read."""
        headers = {
            column: self._with_cell_unit(column, parse_header(self.renamed.get(column, title)))
            for column, title in self.titles.items()
        }
        # Beside X a bare S is more likely a selectivity, and beside C_A a product.
        has_x = any(header.role == "x" for header in headers.values())
        has_ca = any(each.role == "ca" and each.is_of_a and not each.substrate for each in headers.values())
        for column, header in headers.items():
            if header.substrate and column not in self.renamed and (has_ca or (has_x and not header.unit)):
                headers[column] = replace(header, role=None)
        return headers

    def _with_cell_unit(self, column: int, header: Header) -> Header:
        units = self.grid.units
        if not units or header.unit:
            return header
        unit = next((units[row, column] for row in self.rows if (row, column) in units), None)
        return parse_header(f"{header.text or 'column'} ({unit})") if unit else header

    @cached_property
    def titles(self) -> dict[int, str]:
        """The text above each column that holds anything."""
        lines = [[self.grid.text(row, column) for column in self.columns] for row in self.head]
        for upper, lower in pairwise(lines):
            # A merged cell has its text in its first column only.
            for k in range(1, len(upper)):
                named = parse_header(lower[k]).role not in (None, "rate", "sd")
                if (
                    not upper[k]
                    and lower[k]
                    and lower[k - 1]
                    and not named
                    and parse_header(upper[k - 1]).role != "x"
                ):
                    upper[k] = upper[k - 1]
        shapes = {self.grid.shapes[row] for row in (*self.rows, *self.left_out)}
        return {
            column: joined([line[k] for line in lines])
            for k, column in enumerate(self.columns)
            if any(shape[column : column + 1].strip(EMPTY) for shape in shapes)
        }

    @property
    def range(self) -> str:
        used = list(self.headers) or self.columns
        top, bottom = [*self.head, *self.rows][0], self.rows[-1]
        return f"{self.grid.address(top, used[0])}:{self.grid.address(bottom, used[-1])}"

    def with_role(self, *roles: str) -> list[int]:
        return [column for column, header in self.headers.items() if header.role in roles]


def without_comments(grid: Grid) -> Grid:
    """The sheet without its `#` comments, except those that are a table's header."""
    rows = list(grid.rows)
    comments = []
    for k, shape in enumerate(grid.shapes):
        if TEXT not in shape:
            continue
        first = len(shape) - len(shape.lstrip(EMPTY))
        text = grid.text(k, first)
        if text.startswith("#") and not ERROR_VALUE.match(text):
            comments.append(k)
            rows[k] = []
        elif NUMERIC in shape or len(shape) > 1:
            rows[k] = [
                re.sub(r"(?<=\d)\s+#.*", "", cell) if isinstance(cell, str) else cell for cell in rows[k]
            ]
    commented = set(comments)
    for k in comments:
        cells = [re.sub(r"^#+\s*", "", cell) if isinstance(cell, str) else cell for cell in grid.rows[k]]
        shape = "".join(map(kind_of, cells))
        below = next((j for j in range(k + 1, min(k + 4, len(rows))) if rows[j] and grid.shapes[j]), None)
        above = next((j for j in range(k - 1, -1, -1) if j not in commented and grid.shapes[j]), None)
        headed = (
            above is not None and NUMERIC not in grid.shapes[above] and grid.shapes[above].count(TEXT) > 1
        )
        if below is None or NUMERIC not in grid.shapes[below] or NUMERIC in shape or headed:
            continue
        headers = [
            parse_header(str(cell))
            for cell in cells
            if kind_of(cell) == TEXT and not re.search(r"= ?\d", str(cell))
        ]
        units_line = (
            k - 1 in commented and bool(rows[k - 1]) and len(shape.strip(EMPTY)) <= len(grid.shapes[below])
        )
        if (len(headers) > 1 and any(header.role for header in headers)) or (
            units_line and any(h.role for h in headers)
        ):
            rows[k] = cells
    changed = any(rows[k] != grid.rows[k] for k, shape in enumerate(grid.shapes) if TEXT in shape)
    return replace(grid, rows=rows) if changed else grid


def find_blocks(grid: Grid, bridge: bool = False) -> Iterator[Block]:
    """Each table on the sheet. An empty column separates two tables, unless `bridge` is set."""
    taken: dict[int, int] = {}  # for each column, the last row that a table has used
    found = 0
    clear: dict[str, int] = {}
    for row, shape in enumerate(grid.shapes):
        if clear.get(shape, -1) >= row:
            continue
        for value in _VALUE.finditer(shape):
            if taken.get(value.start(), -1) < row:
                block = _block_at(grid, row, value.start(), taken, bridge)
                taken |= dict.fromkeys(block.columns, block.rows[-1])
                yield block
                if (found := found + 1) >= _MOST_BLOCKS:
                    return
        clear[shape] = min((taken[value.start()] for value in _VALUE.finditer(shape)), default=len(grid.rows))


def _block_at(grid: Grid, first: int, column: int, taken: dict[int, int], bridge: bool) -> Block:
    shapes = grid.shapes
    columns = _span([shapes[first]], column, bridge)
    floor = max(taken.get(k, -1) for k in columns)
    above = next((k for k in range(first - 1, max(floor, first - 4), -1) if _part(grid, k, columns)), None)
    nearby = (
        [above, above - 1] if above and _part(grid, above, columns).count(TEXT) < len(columns) else [above]
    )
    named = [
        shapes[k]
        for k in nearby
        if k is not None and k > floor and not _VALUE.search(_part(grid, k, columns))
    ]
    wider = _span([shapes[first], *(shape for shape in named if shape.count(TEXT) > 1)], column, bridge)
    if all(taken.get(k, -1) < first for k in wider):
        columns = wider

    head: list[int] = []
    row = -1 if above is None else above
    while row > floor and len(head) < _MOST_HEADER_LINES and _is_header_line(grid, row, columns, head):
        head.insert(0, row)
        row -= 1
    start = first
    if len(head) > 1 and all(_NEAR_NUMBER.match(plain(grid.text(head[-1], k))) for k in columns):
        start = head.pop()
    elif _has_numbers_for_names(grid, first, columns, head):
        head, start = [*head, first], first + 1
    return Block(grid, columns, head, _body(grid, start, max(start, first), columns))


def _span(shapes: list[str], column: int, bridge: bool) -> range:
    def filled(k: int) -> bool:
        return any(shape[k : k + 1].strip(EMPTY) for shape in shapes)

    if bridge:
        return range(max(map(len, shapes)))
    left = right = column
    while left and filled(left - 1):
        left -= 1
    while filled(right + 1):
        right += 1
    return range(left, right + 1)


def _part(grid: Grid, row: int, columns: range) -> str:
    return grid.shapes[row][columns.start : columns.stop].rstrip(EMPTY) if row < len(grid.rows) else ""


def _is_header_line(grid: Grid, row: int, columns: range, below: list[int]) -> bool:
    shape = _part(grid, row, columns)
    if not shape or _VALUE.search(shape):
        return False
    texts = [grid.text(row, k) for k, kind in zip(columns, shape, strict=False) if kind == TEXT]
    if below and any(text.endswith(":") or len(text) > 60 for text in texts):
        return False
    if len(texts) != 1 or len(columns) == 1:
        return True
    # One cell alone is a title, unless it is a unit, or the top of a header that goes on below it.
    header, place = parse_header(texts[0]), shape.index(TEXT)
    under = parse_header(grid.text(below[0], columns[place])) if below else None
    if place == 0:
        return GAP in shape or bool(
            header.role and len(texts[0].split()) <= 2 and not (under and under.role == "x")
        )
    return len(texts[0].split()) <= 3 or header.unit is not None or not below


def _has_numbers_for_names(grid: Grid, row: int, columns: range, head: list[int]) -> bool:
    """Whether a row such as `X, 300, 320` is the header, though it holds numbers."""
    shape, following = _part(grid, row, columns), _part(grid, row + 1, columns)
    return (
        any(
            kind == TEXT and under == NUMERIC and not any(grid.text(line, k) for line in head)
            for k, kind, under in zip(columns, shape, following, strict=False)
        )
        and TEXT not in following
    )


def _body(grid: Grid, start: int, first: int, columns: range) -> list[int]:
    """The rows from `start` to the next header or the closing notes.

    Text among the numbers is kept, to be refused.
    """
    numeric = [
        k for k, kind in zip(columns, _part(grid, first, columns), strict=False) if kind in NUMERIC + OTHER
    ]
    rows = list(range(start, first + 1))
    pending: list[int] = []  # rows with words in them: notes, unless more numbers follow
    left, right = columns.start, columns.stop
    for row in range(first + 1, len(grid.rows)):
        shape = grid.shapes[row][left:right]
        if TEXT not in shape:
            if _VALUE.search(shape):
                if grid.shapes[row] != grid.shapes[row - 1] and _joins_another(grid, row, columns):
                    break
                rows += [*pending, row]
                pending = []
            continue
        cells = {k: plain(grid.text(row, k)) for k, kind in zip(columns, shape, strict=False) if kind == TEXT}
        words = [text for k, text in cells.items() if k in numeric and not _NEAR_NUMBER.match(text)]
        words = [text for text in words if not ERROR_VALUE.match(text) or parse_header(text).role]
        apart = bool(pending) or not _part(grid, row - 1, columns)
        has_values = bool(_VALUE.search(shape))
        known = any(parse_header(text).role for text in words[:20])
        if not has_values and len(cells) > (len(columns) > 1) and words and (apart or known):
            break
        label = next(iter(cells)) <= min(numeric, default=left)
        summary = label and _SUMMARY.match(next(iter(cells.values())))
        if summary or (words and label and (apart or not has_values)):
            pending.append(row)
        elif has_values or any(k in numeric for k in cells):
            rows += [*pending, row]
            pending = []
    return rows


def _joins_another(grid: Grid, row: int, columns: range) -> bool:
    """Whether this row, after a gap, is an unnamed column of a table that starts beside it."""
    above, own = grid.shapes[row - 1], grid.shapes[row]
    beside = (k for k in (columns.start - 1, columns.stop) if 0 <= k < min(len(above), len(own)))
    return not _part(grid, row - 1, columns) and any(above[k] == TEXT and own[k] == NUMERIC for k in beside)
