"""A text file: its bytes to text, and its text to a sheet of cells."""

import codecs
import re
from collections.abc import Callable, Sequence

from levtool.curves.table import MAX_ROWS
from levtool.errors import LevtoolError
from levtool.limits import require_few
from levtool.readers.cells.aligned import aligned_rows
from levtool.readers.cells.delimiters import delimiter_of_numbers, delimiter_of_records, split_lines
from levtool.readers.cells.grid import MAX_COLUMNS, Grid, too_many_columns

SPARE_ROWS = 1000  # for titles and notes, on top of MAX_ROWS
# Splits a line with only single spaces in it into its headers, which takes knowing the field's symbols.
HeaderSplitter = Callable[[str], list[str]]

_CODE_PAGES = ("cp1252", "cp1251", "cp850", "mac_roman", "gbk", "cp932")
# What a table shows when it is read in the right code page.
_SENSIBLE_TEXT = re.compile(
    r"(?<=m)[²³]|(?<=[a-zL²³\d])·(?=[a-zL])|µ(?=mol|[gLM])|°(?=[CF])"  # dm³, L·s, µmol, °C
    r"|(?<![^\s,;\"(/])–(?=[r\d])"  # a dash as the minus of –rA
    r"|(?i:конверс|скорост|степень|转化率|速率|反応|転化率)"  # words for conversion, rate and reaction
    r"|(?<=[a-z])[äöüéèóãç]|\b[А-Я][а-я]{3,}\b"  # an accent inside a word, or a Russian word
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08]")
# A line drawn across a table, such as |---|---|, or the fence of a Markdown block.
_RULED_LINE = re.compile(r"[-=+|:_─━═┼ \t]*[-=_─━═]{2}[-=+|:_─━═┼ \t]*|```\w*")
_STATED_DELIMITER = re.compile(r'(?i)"?sep=(.)"?[,;\t]*')  # Excel's first line, sep=;


def decoded(data: bytes, name: str) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed."""
    code_page = None
    try:
        text = data.decode(_unicode_encoding(data))
    except UnicodeDecodeError:
        code_page = _likeliest_code_page(data)
        text = data.decode(code_page, errors="replace")
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if _CONTROL_CHARACTER.search(text[:10_000]) or text.startswith("%PDF"):
        raise LevtoolError(f"{name} is not a table that levtool reads. Save it as .csv or .xlsx.")
    return text, code_page


def _unicode_encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a byte order mark, UTF-16 shows by the zero byte after or before each ASCII character.
    head = data[:2000]
    if head.count(0) <= len(head) / 4:
        return "utf-8-sig"
    if head[1::2].count(0) > head[::2].count(0):
        return "utf-16-le"
    return "utf-16-be"


def _likeliest_code_page(data: bytes) -> str:
    """The legacy code page in which the text makes most sense. Western Windows wins a tie."""
    as_utf8 = data.decode(errors="replace")
    beyond_ascii = len(re.findall(r"[^\x00-\x7f]", as_utf8))
    undecodable = as_utf8.count("\N{REPLACEMENT CHARACTER}")
    if beyond_ascii > 3 * undecodable:
        return "utf-8-sig"  # with a stray byte

    def signs_of_sense(code_page: str) -> int:
        text = data[:20_000].decode(code_page, errors="replace")
        return len(_SENSIBLE_TEXT.findall(text))

    return max(_CODE_PAGES, key=signs_of_sense)


def text_grid(text: str, name: str, split_header: HeaderSplitter, records: bool = False) -> Grid:
    """The cells of a text. `records` is for rows that hold words, such as those of a class sheet.

    A line that holds no cells stays as an empty row, so that messages give the file's own line numbers.
    """
    require_few("characters", len(text), name)
    lines = _lines_of(text.rstrip())
    _require_within_limits(lines, name)
    stated = _STATED_DELIMITER.fullmatch(lines[0])
    lines = ["" if not line[:1].isdigit() and _RULED_LINE.fullmatch(line) else line for line in lines]
    if stated:
        lines[0] = ""
        delimiter = stated[1]
    elif records:
        delimiter = delimiter_of_records(lines)
    else:
        delimiter = delimiter_of_numbers(lines)
    if delimiter == " ":
        return Grid(aligned_rows(lines, split_header), name, delimiter=delimiter)
    return Grid(split_lines(lines, delimiter), name, delimiter=delimiter)


def _lines_of(text: str) -> list[str]:
    if "\r" in text:
        text = re.sub(r"\r+\n", "\n", text).replace("\r", "\n")
    return text.split("\n")


def too_many_rows(name: str) -> LevtoolError:
    return LevtoolError(f"{name} has more than {MAX_ROWS:,} rows, which is the limit. Thin the table.")


def _require_within_limits(lines: Sequence[str], name: str) -> None:
    filled_rows = len(lines) - lines.count("")
    require_few("rows", filled_rows, name)
    if filled_rows > MAX_ROWS + SPARE_ROWS:
        raise too_many_rows(name)
    for line in lines:
        if len(line) >= MAX_COLUMNS and _rough_cell_count(line) > MAX_COLUMNS:
            raise too_many_columns(name)


def _rough_cell_count(line: str) -> int:
    """About how many cells a line has, before its delimiter is known."""
    line = re.sub(r'"[^"]*"', "_", line).rstrip(",;|\t ")
    delimiters = max(line.count(delimiter) for delimiter in "\t;|,")
    words = len(line.split())
    if 10 * delimiters > words:  # too many to be punctuation
        return delimiters + 1
    return words
