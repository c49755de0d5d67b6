"""Columns that are lined up with spaces, as in a table copied from a book or printed by a program."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from levtool.readers.cells.grid import OTHER, Cell, is_number, kind_of, number_and_unit

_WORD = re.compile(
    r'"[^"]*"'  # anything in quotes
    r"|[^ \t]+"  # or what stands between spaces,
    r"(?: ?[x×*] ?10[-^⁻⁰¹²³⁴-⁹][^ \t]*)?"  # with any power of ten: 4.5 × 10^-3
    r"(?: %(?!\S))?"  # and any percent sign: 40 %
)
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")  # words with single spaces between them
_STARTS_WITH_A_NUMBER = re.compile(r"\s*[-.]?\d")
_NUMBER_THEN_WORD = re.compile(r"(?<!\S)[-.\d]\S* [^\W\d]\S*")  # 5 min
_COMMENT = re.compile(r"\s*#(?!NAME)")  # #NAME? is what a spreadsheet makes of the header -rA


def aligned_rows(lines: Sequence[str], split_header: Callable[[str], list[str]]) -> list[list[Cell]]:
    """The cells of each line.

    The last full row of numbers is the guide to where the columns stand. In a row with gaps, each cell goes
    to the column that it stands under.
    """
    lines = [_with_units_attached(line.expandtabs()) for line in lines]
    guide = _first_full_row(lines)
    column_count = len(_WORD.findall(guide))
    rows: list[list[Cell]] = []
    for line in lines:
        words = _WORD.findall(line)
        if not _has_a_leading_number(words) or "=" in line or line.lstrip().startswith("#"):
            rows.append(_text_row(line, guide, split_header))
        elif len(words) < column_count:
            rows.append(_under_columns(list(_WORD.finditer(line)), guide))
        else:
            rows.append([word.strip('"') for word in words])
            if len(words) == column_count:
                guide = line
    return rows


def words_of(line: str) -> list[str]:
    """A line split at its spaces, but for those inside one value.

    >>> words_of("40 %   4.5 x 10^-3")
    ['40 %', '4.5 x 10^-3']
    """
    return _WORD.findall(_with_units_attached(line))


def _with_units_attached(line: str) -> str:
    """A row of numbers, with a no-break space in each `5 min` so that it stays one cell."""

    def attached(pair: re.Match[str]) -> str:
        if number_and_unit(pair[0]):
            return pair[0].replace(" ", "\N{NO-BREAK SPACE}")
        return pair[0]

    if not _STARTS_WITH_A_NUMBER.match(line):
        return line
    return _NUMBER_THEN_WORD.sub(attached, line)


def _has_a_leading_number(words: Sequence[str]) -> bool:
    """The second word counts too, since the first may name the run. So does a clock time."""
    return any(is_number(word) or kind_of(word) == OTHER for word in words[:2])


def _first_full_row(lines: Sequence[str]) -> str:
    """The first row of numbers that has the commonest number of cells. Empty if there are no numbers."""
    widths: Counter[int] = Counter()
    first_of_width: dict[int, str] = {}
    for line in lines:
        words = _WORD.findall(line)
        if _has_a_leading_number(words):
            widths[len(words)] += 1
            first_of_width.setdefault(len(words), line)
    if not widths:
        return ""
    commonest = max(widths, key=lambda width: widths[width])
    return first_of_width[commonest]


def _text_row(line: str, guide: str, split_header: Callable[[str], list[str]]) -> list[Cell]:
    """A header, a title or a comment. A comment may be the header, as numpy writes it, and keeps its mark."""
    if not _COMMENT.match(line):
        return _text_cells(line, guide, split_header)
    without_mark = line.lstrip(" #").rjust(len(line))  # so that the words stay above their columns
    cells = _text_cells(without_mark, guide, split_header)
    if cells:
        cells[0] = f"# {cells[0] or ''}"
    return cells


def _text_cells(line: str, guide: str, split_header: Callable[[str], list[str]]) -> list[Cell]:
    """A cell for each column, if wide gaps or the words themselves give that. Else each phrase is a cell."""
    column_count = len(_WORD.findall(guide))
    phrases = list(_PHRASE.finditer(line))
    if len(phrases) >= column_count:
        return [phrase[0].strip('"') for phrase in phrases]
    headers = split_header(line)
    if len(headers) == column_count or (len(headers) > column_count and '"' in line):
        return list(headers)
    return _under_columns(phrases, guide)


def _under_columns(pieces: Sequence[re.Match[str]], guide: str) -> list[Cell]:
    """Each piece of a line in the guide's column whose left or right edge is nearest to its own."""
    columns = list(_WORD.finditer(guide))
    row: list[Cell] = [None] * len(columns)
    for piece in pieces:
        distances = [
            min(abs(piece.start() - column.start()), abs(piece.end() - column.end())) for column in columns
        ]
        nearest = distances.index(min(distances))
        if row[nearest] is None:
            row[nearest] = piece[0]
        else:
            row[nearest] = f"{row[nearest]} {piece[0]}"
    return row
