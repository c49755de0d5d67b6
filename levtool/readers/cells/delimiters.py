"""Which character separates the cells of a text file, and the lines split at it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from levtool.readers.cells.aligned import words_of
from levtool.readers.cells.grid import NUMERIC, OTHER, Cell, is_number, kind_of, number_and_unit

# In a tie the first wins: a comma is the likeliest to be part of a number.
_DELIMITERS = ("\t", ";", "|", " ", ",")
_AFTER_A_NUMBER = re.compile(r"(?<=\d)(?: +#.*| ?(?:±|\+/-) ?[\d.]+)")  # "0.4  # repeated", "0.4 ± 0.1"
_MARKDOWN = re.compile(r"^\s*\||\*\*(?!\d)|`")  # a row's first bar, **bold** but not 10**3, and `code`
_LETTER_THEN_COMMA = re.compile(r"[^\W\d],")
_SAMPLE_LINES = 400


def delimiter_of_numbers(lines: Sequence[str]) -> str:
    """The delimiter that leaves the most digits standing in cells that are numbers.

    In `0,2;0,45` a semicolon leaves five and a comma three. A space means columns that are lined up.
    """
    sample = _sample(lines)
    digits = {}
    for delimiter in _DELIMITERS:
        if delimiter == " ":
            digits[delimiter] = _digits_in_numbers(_rows_that_need_spaces(sample))
        else:
            digits[delimiter] = _digits_in_numbers(split_lines(sample, delimiter))
    if digits["\t"] and _is_lined_up_with_tabs(sample):
        return " "
    if not any(digits.values()):
        return delimiter_of_records(lines)
    return max(_DELIMITERS, key=lambda delimiter: digits[delimiter])


def delimiter_of_records(lines: Sequence[str]) -> str:
    """The delimiter that splits the most lines into the same number of cells, for rows that hold words."""
    sample = _sample(lines)
    agreeing = {}
    for delimiter in ("\t", ";", "|", ","):
        widths = Counter(len(row) for row in split_lines(sample, delimiter) if len(row) > 1)
        agreeing[delimiter] = max(widths.values(), default=0)
    if not any(agreeing.values()):
        return ","
    return max(agreeing, key=lambda delimiter: agreeing[delimiter])  # a comma loses a tie


def split_lines(lines: Sequence[str], delimiter: str) -> list[list[Cell]]:
    """The cells of each line. Quotes are read as in a CSV file, and bars as in a Markdown table."""
    if delimiter == "|":
        return [_markdown_cells(line) for line in lines]
    try:
        return _csv_rows(lines, delimiter, quotes=True)
    except csv.Error:
        pass  # a stray quote would swallow the rest of the file, so then quotes count as plain text
    try:
        return _csv_rows(lines, delimiter, quotes=False)
    except csv.Error:
        return [list(line.split(delimiter)) for line in lines]


def _markdown_cells(line: str) -> list[Cell]:
    return [cell.strip() for cell in _MARKDOWN.sub("", line).split("|")]


def _csv_rows(lines: Sequence[str], delimiter: str, quotes: bool) -> list[list[Cell]]:
    tidied = []
    for line in lines:
        if '" ' in line:  # the csv module refuses spaces after a closing quote
            line = re.sub(f'" +(?={delimiter}|$)', '"', line)
        tidied.append(line + "\n")
    rows: list[list[Cell]] = []
    if quotes:
        for cells in csv.reader(tidied, delimiter=delimiter, skipinitialspace=True, strict=True):
            rows.append(list(map(str.strip, cells)))
    else:
        for cells in csv.reader(tidied, delimiter=delimiter, skipinitialspace=True, quoting=csv.QUOTE_NONE):
            rows.append([cell.strip(' "') for cell in cells])
    return rows


def _sample(lines: Sequence[str]) -> list[str]:
    """The first lines, without the comments and uncertainties whose spaces would mislead."""
    sample = []
    for line in lines[:_SAMPLE_LINES]:
        if line.strip() and not line.startswith("# "):
            sample.append(_AFTER_A_NUMBER.sub("", line))
    return sample


def _digits_in_numbers(rows: Iterable[Sequence[Cell]]) -> int:
    """How many digits stand in cells that are numbers or times. An unsplit line counts for nothing."""
    numbers = []
    for row in rows:
        if len(row) > 1:
            numbers += [str(cell) for cell in row if is_number(cell) or kind_of(cell) == OTHER]
    digits = [character for character in "".join(numbers) if character.isdigit()]
    return len(digits)


def _rows_that_need_spaces(sample: Sequence[str]) -> list[list[str]]:
    """The lines split at spaces, but for those that have a better delimiter.

    If those counted too, a number in the title would decide.
    """
    rows = []
    for line in sample:
        if ", " in line or ";" in line:
            continue
        if _LETTER_THEN_COMMA.search(line) and any(number_and_unit(cell) for cell in line.split(",")):
            continue  # "5 min,0.2": its spaces stand between numbers and their units
        if "," in line and any(" " in cell and kind_of(cell) == OTHER for cell in line.split(",")):
            continue  # its spaces are those of a time stamp
        at_spaces = words_of(line)
        at_tabs_and_bars = re.split(r"[\t|]", line)
        if _digits_in_numbers([at_spaces]) > _digits_in_numbers([at_tabs_and_bars]):
            rows.append(at_spaces)
    return rows


def _is_lined_up_with_tabs(sample: Sequence[str]) -> bool:
    """Whether tabs were typed to line the columns up, and not one to each column.

    Then the header and the rows have the same number of filled cells, but differ in their number of tabs.
    """
    if not any("\t\t" in line.strip() for line in sample):
        return False
    header = next(line for line in sample if "\t" in line)
    rows = [header.split("\t")]
    for line in sample:
        cells = line.split("\t")
        if any(kind_of(cell) == NUMERIC for cell in cells):
            rows.append(cells)
    lengths = {len(cells) for cells in rows}
    filled_lengths = {len(cells) - cells.count("") for cells in rows}
    return len(filled_lengths) == 1 and len(lengths) > 1
