"""A page on the terminal. It keeps to ASCII and ±, so that it survives pipes and old consoles."""

import re
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from levtool.writers.pages import Facts, Heading, Math, Notes, Part, Table

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_GAP = "  "
_NARROWEST_WORDS = 14  # a column of words is folded no further than this


def lines_of(parts: Iterable[Part], width: int | None = None) -> Iterator[tuple[str, bool]]:
    """Each line, and whether it is bold."""
    width = width or max(min(shutil.get_terminal_size().columns, 110), 40)
    before: Part | None = None
    for part in parts:
        lines = list(_lines(part, width))
        if not lines:
            continue
        if before is not None and _needs_blank_line(before, part):
            yield "", False
        for line, bold in lines:
            yield line.rstrip(), bold
        before = part


def _needs_blank_line(before: Part, part: Part) -> bool:
    if isinstance(before, Heading):
        return isinstance(part, Table)
    if isinstance(before, Math):
        return not isinstance(part, Math | str)
    return True


def encodable(text: str, encoding: str | None) -> str:
    """The text, less what the console cannot show."""
    if not "±".encode(encoding or "ascii", "ignore"):
        text = text.replace("±", "+/-")
    return text.encode(encoding or "ascii", "replace").decode(encoding or "ascii")


def _lines(part: Part, width: int) -> Iterator[tuple[str, bool]]:
    match part:
        case Table():
            yield from _table(part, width)
        case Heading(text):
            yield from _styled(_wrapped(text, width), bold=True)
        case Facts():
            yield from _styled(_facts(part, width))
        case Notes(items, title) if items:
            yield title, True
            for item in items:
                yield from _styled(_wrapped(item, width, "- "))
        case Math(text):
            yield from _styled(_wrapped(text, width, "  "))
        case str():
            yield from _styled(_wrapped(part, width))


def _styled(lines: Iterable[str], bold: bool = False) -> list[tuple[str, bool]]:
    return [(line, bold) for line in lines]


def _wrapped(text: str, width: int, lead: str = "") -> list[str]:
    text = _CONTROLS.sub(" ", text)
    return textwrap.wrap(
        text, width, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False
    )


def _facts(facts: Facts, width: int) -> Iterator[str]:
    stated = {f"{label}: ": text for label, text in facts.lines.items() if text}
    label_width = max(map(len, stated), default=0)
    for label, text in stated.items():
        yield from _wrapped(text, width, label.ljust(label_width))


def _table(table: Table, width: int) -> Iterator[tuple[str, bool]]:
    rows = [_printable(row) for row in table.rows]
    total = _printable(table.total or ())
    widths = _column_widths(table, [*rows, total], width)
    rule = _GAP.join("-" * column_width for column_width in widths)
    yield from _styled(_row_lines(table.headers, widths, table.align, from_bottom=True), bold=True)
    yield rule, False
    for row in rows:
        yield from _styled(_row_lines(row, widths, table.align))
    if total:
        yield rule, False
        yield from _styled(_row_lines(total, widths, table.align), bold=True)


def _printable(row: Sequence[str]) -> list[str]:
    return [_CONTROLS.sub(" ", cell) for cell in row]


def _column_widths(table: Table, rows: Sequence[Sequence[str]], width: int) -> list[int]:
    """To fit the width, first the headers are folded, and then the widest column of words."""
    room = width - len(_GAP) * (len(table.headers) - 1)
    unfolded, widths = [], []
    for column, header in enumerate(table.headers):
        longest_cell = max((len(row[column]) for row in rows if row), default=0)
        longest_word = max(map(len, header.split()), default=1)
        unfolded.append(max(longest_cell, len(header)))
        widths.append(max(longest_cell, longest_word))
    if sum(unfolded) <= room:
        return unfolded
    of_words = [column for column, side in enumerate(table.align) if side == "l"]
    while of_words and sum(widths) > room:
        widest = max(of_words, key=lambda column: widths[column])
        if widths[widest] <= _NARROWEST_WORDS:
            break
        widths[widest] -= 1
    return widths


def _row_lines(row: Sequence[str], widths: Sequence[int], align: str, from_bottom: bool = False) -> list[str]:
    """A row, on as many lines as its most folded cell needs."""
    cells = [_cell_lines(cell, width) for cell, width in zip(row, widths, strict=True)]
    height = max(map(len, cells))
    columns = []
    for lines, width, side in zip(cells, widths, align, strict=True):
        blanks = [""] * (height - len(lines))
        padded = blanks + lines if from_bottom else lines + blanks
        justify = str.rjust if side == "r" else str.ljust
        columns.append([justify(line, width) for line in padded])
    return [_GAP.join(line) for line in zip(*columns, strict=True)]


def _cell_lines(cell: str, width: int) -> list[str]:
    if len(cell) <= width:
        return [cell]
    return _wrapped(cell, width)
