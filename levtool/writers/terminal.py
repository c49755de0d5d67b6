"""A page on the terminal. It keeps to ASCII and ±, so that it survives pipes and old consoles."""

import re
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from levtool.writers.pages import Facts, Heading, Math, Notes, Part, Table

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_GAP = "  "


def lines_of(parts: Iterable[Part], width: int | None = None) -> Iterator[tuple[str, bool]]:
    """Each line, and whether it is bold."""
    width = width or max(min(shutil.get_terminal_size().columns, 110), 40)
    before: Part | None = None
    for part in parts:
        if lines := list(_lines(part, width)):
            joined = isinstance(before, Heading) and not isinstance(part, Table)
            if (
                before is not None
                and not joined
                and not (isinstance(before, Math) and isinstance(part, Math | str))
            ):
                yield "", False
            yield from ((line.rstrip(), bold) for line, bold in lines)
            before = part


def encodable(text: str, encoding: str | None) -> str:
    """The text, less what the console cannot show."""
    if not "±".encode(encoding or "ascii", "ignore"):
        text = text.replace("±", "+/-")
    return text.encode(encoding or "ascii", "replace").decode(encoding or "ascii")


def _lines(part: Part, width: int) -> Iterator[tuple[str, bool]]:
    if isinstance(part, Table):
        yield from _table(part, width)
    elif isinstance(part, Heading):
        yield from ((line, True) for line in _wrapped(part.text, width))
    elif isinstance(part, Facts):
        facts = {f"{label}:": text for label, text in part.lines.items() if text}
        for label, text in facts.items():
            yield from (
                (line, False) for line in _wrapped(text, width, label.ljust(max(map(len, facts)) + 1))
            )
    elif isinstance(part, Notes) and part.items:
        yield part.title, True
        yield from ((line, False) for item in part.items for line in _wrapped(item, width, "- "))
    elif isinstance(part, Math | str):
        text, lead = (part, "") if isinstance(part, str) else (part.text, "  ")
        yield from ((line, False) for line in _wrapped(text, width, lead))


def _wrapped(text: str, width: int, lead: str = "") -> list[str]:
    text = _CONTROLS.sub(" ", text)
    return textwrap.wrap(
        text, width, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False
    )


def _table(table: Table, width: int) -> Iterator[tuple[str, bool]]:
    body = [[_CONTROLS.sub(" ", cell) for cell in row] for row in [*table.rows, *filter(None, [table.total])]]
    count = len(table.headers)
    cells = [max((len(row[k]) for row in body), default=0) for k in range(count)]
    widths = [max(size, len(header)) for size, header in zip(cells, table.headers, strict=True)]

    def excess() -> int:
        return sum(widths) + len(_GAP) * (count - 1) - width

    if excess() > 0:  # first the headers are folded, then the widest column of words
        widths = [
            max(size, 1, *map(len, header.split())) for size, header in zip(cells, table.headers, strict=True)
        ]
    while excess() > 0 and (wordy := [k for k in range(count) if table.align[k] == "l" and widths[k] > 14]):
        widths[max(wordy, key=widths.__getitem__)] -= 1

    def folded(row: Sequence[str], bold: bool, from_bottom: bool = False) -> Iterator[tuple[str, bool]]:
        columns = [
            [cell] if len(cell) <= size else _wrapped(cell, size)
            for cell, size in zip(row, widths, strict=True)
        ]
        height = max(map(len, columns))
        padded = [
            [""] * (height - len(lines)) + lines if from_bottom else lines + [""] * (height - len(lines))
            for lines in columns
        ]
        for line in zip(*padded, strict=True):
            aligned = (
                cell.rjust(size) if side == "r" else cell.ljust(size)
                for cell, size, side in zip(line, widths, table.align, strict=True)
            )
            yield _GAP.join(aligned), bold

    rule = _GAP.join("-" * size for size in widths), False
    yield from folded(table.headers, True, from_bottom=True)
    yield rule
    for row in body[: len(table.rows)]:
        yield from folded(row, False)
    if table.total:
        yield rule
        yield from folded(body[-1], True)
