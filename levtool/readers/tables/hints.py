"""What the user says about a file that the reader cannot tell, and the columns that it names."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from levtool.curves.feed import FEED_SYMBOLS
from levtool.errors import LevtoolError, error_context, unknown
from levtool.readers.cells.grid import column_index, letters, text_of
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.glossary import key_of
from levtool.units.numbers import listing, plain

_SINGLE = ("sheet", "range", "x_column", "rate_column", "rate_unit", "decimal")
REPEATABLE = {"column": "y=-rA (mol/L/s)", "where": "Catalyst=new"}  # each with an example
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_UNIT_AT_END = re.compile(r"\s*[(\[].*|\s+/\s.*")  # of "rate (mol/L/s)" or "t / min"


class SeveralChoicesError(LevtoolError):
    """The file has several tables, columns or runs, where a command takes one."""


@dataclass(frozen=True)
class Assignment:
    """NAME=VALUE, where NAME is a column. Either side may hold "=", so each way to split it is kept."""

    splits: tuple[tuple[str, str], ...]  # (name, value), from the shortest name to the longest

    def in_table(self, block: Block) -> tuple[int, str] | None:
        """The column and the value, if this table has the column."""
        for name, value in reversed(self.splits):
            if (index := column_named(block, name, partly=False)) is not None:
                return index, value
        return None

    @property
    def name(self) -> str:
        shortest_name, _ = self.splits[0]
        return shortest_name


@dataclass(frozen=True)
class Hints:
    """The options that say how to read a file."""

    sheet: str | None = None  # its name or its number
    range: str | None = None  # such as C65:E78
    x_column: str | None = None  # a header or a column's letter
    rate_column: str | None = None
    rate_unit: str | None = None
    decimal: str | None = None  # "." or ","
    column: tuple[Assignment, ...] = ()  # new headers for columns
    where: tuple[Assignment, ...] = ()  # labels of the rows to keep
    overridden: Collection[str] = field(default=())  # feed values that an option gives in place of the file

    @classmethod
    def of(cls, settings: Mapping[str, object]) -> "Hints":
        """The hints among a command's options."""
        given: dict[str, Any] = {
            name: str(settings[name]) for name in _SINGLE if settings.get(name) is not None
        }
        if "decimal" in given:
            if given["decimal"] not in _DECIMALS:
                with error_context("`decimal`"):
                    raise unknown("a decimal mark", given["decimal"], ["point", "comma"])
            given["decimal"] = _DECIMALS[given["decimal"]]
        for option in REPEATABLE:
            if settings.get(option) is not None:
                with error_context(f"`{option}`"):
                    given[option] = _assignments(option, settings[option])
        return cls(**given, overridden=[name for name in FEED_SYMBOLS if settings.get(name) is not None])


def _assignments(option: str, given: object) -> tuple[Assignment, ...]:
    """From one text, a list of them, or a mapping whose values may be lists."""
    if not isinstance(given, Mapping):
        return tuple(_parsed_assignment(option, str(text)) for text in _each(given))
    assignments = []
    for name, values in given.items():
        for value in _each(values):
            split = (text_of(name), text_of(value))
            assignments.append(Assignment((split,)))
    return tuple(assignments)


def _parsed_assignment(option: str, text: str) -> Assignment:
    splits = []
    for sign in re.finditer("=", text):
        name, value = text[: sign.start()].strip(), text[sign.end() :].strip()
        if name:
            splits.append((name, value))
    if not splits:
        raise LevtoolError(
            f'"{text}" needs a column, "=" and a value. Write it like `{option}="{REPEATABLE[option]}"`.'
        )
    return Assignment(tuple(splits))


def _each(given: object) -> Iterable[object]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return given
    return [given]


def with_given_headers(block: Block, hints: Hints) -> Block | None:
    """The table with the headers that `hints.column` gives; None if it lacks one of those columns."""
    if not hints.column:
        return block
    renamed: dict[int, str] = {}
    for assignment in hints.column:
        found = assignment.in_table(block)
        if found is None:
            return None
        index, header = found
        if index in renamed and renamed[index] != header:
            raise LevtoolError(
                f'`column` gives {block.grid.column_name(index)} two headers, "{renamed[index]}" and '
                f'"{header}". Keep one.'
            )
        renamed[index] = header
    return replace(block, renamed=renamed)


def column_named(block: Block, name: str, partly: bool = True) -> int | None:
    """The column that the user means by this name. It is the first of these that there is just one of:

    1. the column with exactly this header;
    2. the one with this header, apart from its letter case, its punctuation and its unit;
    3. the one with this letter, or with this row number if the table runs across the page;
    4. if `partly` is set, the one whose header holds the name.

    A column that was renamed answers to both its headers.
    """
    titles = [(index, plain(header.text)) for index, header in block.headers.items()]
    titles += [(index, plain(text)) for index, text in block.titles.items()]
    name = plain(name)
    key = key_of(name)

    exact = {index for index, text in titles if text and text == name}
    if len(exact) == 1:
        return exact.pop()
    alike = {index for index, text in titles if _has_key(text, key)}
    if len(alike) > 1:  # T (K) beside t (min)
        alike = {index for index, text in titles if _UNIT_AT_END.sub("", text) == name}
    if len(alike) == 1:
        return alike.pop()
    lettered = _index_from_letter(block, name)
    if lettered is not None:
        return lettered if lettered in block.headers else None
    holding = {index for index, text in titles if key in key_of(text)}
    if partly and len(holding) == 1:
        return holding.pop()
    return None


def _has_key(title: str, key: str) -> bool:
    return bool(title) and key in (key_of(title), key_of(_UNIT_AT_END.sub("", title)))


def _index_from_letter(block: Block, name: str) -> int | None:
    if block.grid.across and name.isdecimal():
        return int(name) - 1
    if not block.grid.across and re.fullmatch("[A-Za-z]{1,2}", name):
        return column_index(name)
    return None


def no_such_column(block: Block, name: str) -> LevtoolError:
    message = f'{block.grid.title} has no column "{name}", or has several. Give its header or its letter.'
    titles = [f'"{text}"' for text in block.titles.values() if text]
    if titles:
        message += f" Its columns are {listing(titles)}."
    return LevtoolError(message)


def suggestion(option: str, block: Block, index: int, value: str) -> str:
    """An option about this column, ready to paste: `column="y=-rA (mol/L/s)"`.

    The column goes by its header if that is short, easy to type and its alone, and otherwise by its letter.
    """
    name = block.titles[index]
    if not re.fullmatch(r"\w[\w ()/.]{0,30}", name) or column_named(block, name) != index:
        name = str(index + 1) if block.grid.across else letters(index)
    return f'`{option}="{name}={value}"`'


def one_of(block: Block, columns: Sequence[int], what: str, option: str) -> int | None:
    """The only one of these columns, or the only one that the user renamed; None if there are none.

    Several are refused, as "several columns of {what}", and the user is told to choose with `option`.
    """
    renamed = [index for index in columns if index in block.renamed]
    columns = renamed or columns
    if not columns:
        return None
    if len(columns) > 1:
        names = [f'"{block.headers[index].text}" ({block.grid.column_name(index)})' for index in columns]
        raise SeveralChoicesError(
            f"{block.grid.title} has several columns of {what}: {listing(names)}. "
            f"Choose with `{option}` or `column`."
        )
    return columns[0]


def not_a_reading(block: Block, index: int) -> LevtoolError:
    """For an `x_column` that points at the time, or at another setting that the runs cannot do without."""
    name = block.grid.column_name(index)
    if block.headers[index].text:
        name = f'"{block.headers[index].text}" ({name})'
    return LevtoolError(
        f"{block.grid.title}: `x_column` points at {name}, which says when or how the readings were taken. "
        "Point it at the readings themselves, by their header or their column's letter."
    )
