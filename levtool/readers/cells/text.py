"""Text files to cells: the encoding, the separator, and columns aligned with spaces."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from levtool.curves.table import MAX_ROWS
from levtool.errors import LevtoolError
from levtool.readers.cells.grid import (
    MAX_COLUMNS,
    NUMERIC,
    Cell,
    Grid,
    kind_of,
    number_and_unit,
    too_many_columns,
)

SPARE_ROWS = 1000  # for titles and notes, on top of MAX_ROWS
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# In a tie the first wins: a comma is the likeliest to be part of a number.
_DELIMITERS = ("\t", ";", "|", " ", ",")
_RULE = re.compile(r"[-=+|:_─━═┼ \t]*[-=_─━═]{2}[-=+|:_─━═┼ \t]*|```\w*")  # or a Markdown fence
_TOKEN = re.compile(r'"[^"]*"|[^ \t]+(?: ?[x×*] ?10[-^⁻⁰¹²³⁴-⁹][^ \t]*)?(?: %(?!\S))?')
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")
Span = tuple[str, int, int]
# Splits a line with only single spaces in it into its headers, which takes knowing the field's symbols.
HeaderSplitter = Callable[[str], list[str]]


def decoded(data: bytes, name: str) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed."""
    guessed = None
    encoding = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    head = data[:2000]
    if encoding == "utf-8-sig" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode(guessed := _code_page(data), errors="replace")
    text = text.rstrip("\0\x1a")
    if re.search(r"[\x00-\x08]", text[:10_000]) or text.startswith("%PDF"):
        raise LevtoolError(f"{name} is not a table that levtool reads. Save it as .csv or .xlsx.")
    return text, guessed


def _code_page(data: bytes) -> str:
    """The legacy code page in which the text makes most sense. Western Windows wins a tie."""
    nearly = data.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f]", nearly)) > 3 * nearly.count("\ufffd"):
        return "utf-8-sig"  # with a stray byte
    sense = re.compile(
        r"(?<=m)[²³]|(?<=[a-zL²³\d])·(?=[a-zL])|µ(?=mol|[gLM])|°(?=[CF])|(?<![^\s,;\"(/])–(?=[r\d])"
        r"|(?i:конверс|скорост|степень|转化率|速率|反応|転化率)|(?<=[a-z])[äöüéèóãç]|\b[А-Я][а-я]{3,}\b"
    )
    pages = ("cp1252", "cp1251", "cp850", "mac_roman", "gbk", "cp932")
    return max(pages, key=lambda page: len(sense.findall(data[:20_000].decode(page, errors="replace"))))


def text_grid(text: str, name: str, split_header: HeaderSplitter, records: bool = False) -> Grid:
    lines = re.split(r"\r*\n|\r", text.rstrip())
    if len(lines) > MAX_ROWS + SPARE_ROWS and sum(map(bool, lines)) > MAX_ROWS + SPARE_ROWS:
        raise too_many_rows(name)
    if any(len(line) >= MAX_COLUMNS and _width(line) > MAX_COLUMNS for line in lines):
        raise too_many_columns(name)
    stated = re.fullmatch(r'(?i)"?sep=(.)"?[,;\t]*', lines[0])
    lines = ["" if _RULE.fullmatch(line) else line for line in (["", *lines[1:]] if stated else lines)]
    sample = [
        re.sub(r"(?<=\d)(?: +#.*| ?(?:±|\+/-) ?[\d.]+)", "", line)
        for line in lines[:400]
        if line.strip() and not line.startswith("# ")
    ]
    delimiter = stated[1] if stated else _widest(sample) if records else _most_numeric(sample)
    rows = _aligned(lines, split_header) if delimiter == " " else _split(lines, delimiter)
    return Grid(rows, name, delimiter=delimiter)


def too_many_rows(name: str) -> LevtoolError:
    return LevtoolError(f"{name} has more than {MAX_ROWS:,} rows, which is the limit. Thin the table.")


def _width(line: str) -> int:
    """About how many cells a line has, before its separator is known."""
    line = re.sub(r'"[^"]*"', "_", line).rstrip(",;|\t ")
    separators = max(map(line.count, "\t;|,"))
    words = len(line.split())
    return separators + 1 if 10 * separators > words else words


def _is_number(cell: Cell) -> bool:
    return kind_of(cell) == NUMERIC or number_and_unit(cell) is not None


def _with_units_attached(line: str) -> str:
    """A row of numbers, with a no-break space in each `5 min` so that it stays one cell."""

    def attached(pair: re.Match[str]) -> str:
        return pair[0].replace(" ", "\u00a0") if number_and_unit(pair[0]) else pair[0]

    if not re.match(r"\s*[-.]?\d", line):
        return line
    return re.sub(r"(?<!\S)[-.\d]\S* [^\W\d]\S*", attached, line)


def _split(lines: Sequence[str], delimiter: str) -> list[list[Cell]]:
    if delimiter == "|":
        bars = (re.sub(r"^\s*\||\*\*(?!\d)|`", "", line) for line in lines)
        return [[cell.strip() for cell in line.split("|")] for line in bars]
    for strict in (True, False):
        # A stray quote would swallow the rest of the file, so then quotes count as plain text.
        padded = (re.sub(f'" +(?={delimiter}|$)', '"', line) if '" ' in line else line for line in lines)
        reader = csv.reader(
            (line + "\n" for line in padded),
            delimiter=delimiter,
            skipinitialspace=True,
            strict=strict,
            quoting=csv.QUOTE_MINIMAL if strict else csv.QUOTE_NONE,
        )
        try:
            return [[cell.strip() if strict else cell.strip(' "') for cell in row] for row in reader]
        except csv.Error:
            continue
    return [list(line.split(delimiter)) for line in lines]


def _most_numeric(sample: Sequence[str]) -> str:
    """The separator that leaves the most digits standing in cells that are numbers."""

    def digits(rows: Iterable[Sequence[Cell]]) -> int:
        numbers = (str(cell) for row in rows if len(row) > 1 for cell in row if _is_number(cell))
        return sum(map(str.isdigit, "".join(numbers)))

    def spaced() -> Iterator[Sequence[Cell]]:
        """Not the lines that tabs or bars split as well, or a number in the title would decide."""
        for line in sample:
            if re.search(r"[^\W\d],", line) and any(map(number_and_unit, line.split(","))):
                continue  # its spaces stand between numbers and their units
            words = _TOKEN.findall(_with_units_attached(line))
            if not re.search(r", |;", line) and digits([words]) > digits([re.split(r"[\t|]", line)]):
                yield words

    scores = {each: digits(spaced() if each == " " else _split(sample, each)) for each in _DELIMITERS}
    if scores["\t"] and any("\t\t" in line.strip() for line in sample) and _ragged(sample):
        return " "
    return max(scores, key=scores.__getitem__) if any(scores.values()) else _widest(sample)


def _ragged(sample: Sequence[str]) -> bool:
    """Whether tabs were typed to line the columns up, and not one to each column."""
    rows = [line.split("\t") for line in sample if any(kind_of(cell) == NUMERIC for cell in line.split("\t"))]
    header = [line.split("\t") for line in sample if "\t" in line][:1]
    same_count = len({sum(map(bool, row)) for row in rows + header}) == 1
    return same_count and len({len(row) for row in rows + header}) > 1


def _widest(sample: Sequence[str]) -> str:
    """The separator that splits the most lines into the same number of cells."""

    def agreement(delimiter: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in _split(sample, delimiter) if len(row) > 1)
        return max(((count, delimiter != ",") for count in widths.values()), default=(0, 0))

    return max((",", "\t", ";", "|"), key=agreement)


def _aligned(lines: Sequence[str], split_header: HeaderSplitter) -> list[list[Cell]]:
    """Columns aligned with spaces. In a short row each cell goes to the column that it stands under."""
    lines = [_with_units_attached(line.expandtabs()) for line in lines]
    tokens = [_TOKEN.findall(line) for line in lines]
    numeric = [bool(row) and any(map(_is_number, row[:2])) for row in tokens]
    width = Counter(len(row) for row, data in zip(tokens, numeric, strict=True) if data).most_common(1)
    full = [k for k, row in enumerate(tokens) if numeric[k] and len(row) == width[0][0]]
    guide = lines[full[0]] if full else ""
    count = len(_TOKEN.findall(guide))
    rows: list[list[Cell]] = []
    for line, row, data in zip(lines, tokens, numeric, strict=True):
        if data and len(row) >= count and not line.lstrip().startswith("#") and "=" not in line:
            guide = line if len(row) == count else guide
            rows.append([cell.strip('"') for cell in row])
        elif data and "=" not in line and not line.lstrip().startswith("#"):
            rows.append(_under(_spans(_TOKEN, line), guide))
        else:
            rows.append(_words(line, guide, count, split_header))
    return rows


def _words(line: str, guide: str, count: int, split_header: HeaderSplitter) -> list[Cell]:
    """A line of text: a cell for each column if it is a header, else one cell."""
    mark = "#" if re.match(r"\s*#(?!NAME)", line) else ""
    line = re.sub("^[ #]+", lambda found: " " * len(found[0]), line) if mark else line
    phrases = _spans(_PHRASE, line)
    cells: list[Cell]
    if len(phrases) >= count:
        cells = [text.strip('"') for text, _, _ in phrases]
    elif len(words := split_header(line)) == count or (len(words) > count and '"' in line):
        cells = list(words)
    else:
        cells = _under(phrases, guide)
    return [f"# {cells[0] or ''}", *cells[1:]] if mark and cells else cells


def _spans(pattern: re.Pattern[str], line: str) -> list[Span]:
    return [(found[0], found.start(), found.end()) for found in pattern.finditer(line)]


def _under(cells: Sequence[Span], guide: str) -> list[Cell]:
    columns = _spans(_TOKEN, guide)
    row: list[Cell] = [None] * len(columns)
    for text, start, end in cells:
        distances = [min(abs(start - left), abs(end - right)) for _, left, right in columns]
        nearest = distances.index(min(distances))
        row[nearest] = text if row[nearest] is None else f"{row[nearest]} {text}"
    return row
