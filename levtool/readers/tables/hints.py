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
REPEATABLE = {"column": "'y=-rA (mol/L/s)'", "where": "Catalyst=new"}  # each with an example
HINTS = (*_SINGLE, *REPEATABLE)
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True)
class Assignment:
    """NAME=VALUE, where NAME is a column. Either side may hold "=", so each way to split it is kept."""

    splits: tuple[tuple[str, str], ...]

    def in_table(self, block: Block) -> tuple[int, str] | None:
        """The column and the value, if this table has the column."""
        for name, value in reversed(self.splits):
            if (index := column_named(block, name, partly=False)) is not None:
                return index, value
        return None

    @property
    def name(self) -> str:
        return self.splits[0][0]


@dataclass(frozen=True)
class Hints:
    """The options that say how to read a file."""

    sheet: str | None = None
    range: str | None = None
    x_column: str | None = None
    rate_column: str | None = None
    rate_unit: str | None = None
    decimal: str | None = None
    column: tuple[Assignment, ...] = ()
    where: tuple[Assignment, ...] = ()
    overridden: Collection[str] = field(default=())  # feed values that a flag gives

    @classmethod
    def of(cls, settings: Mapping[str, object]) -> "Hints":
        given: dict[str, Any] = {
            name: str(settings[name]) for name in _SINGLE if settings.get(name) is not None
        }
        if "decimal" in given:
            if given["decimal"] not in _DECIMALS:
                with error_context("--decimal"):
                    raise unknown("a decimal mark", given["decimal"], ["point", "comma"])
            given["decimal"] = _DECIMALS[given["decimal"]]
        for name, example in REPEATABLE.items():
            if settings.get(name) is not None:
                with error_context(f"--{name}"):
                    given[name] = _assignments(settings[name], example)
        return cls(**given, overridden=[name for name in FEED_SYMBOLS if settings.get(name) is not None])


def _assignments(given: object, example: str) -> tuple[Assignment, ...]:
    """From one text, a list of them, or a mapping whose values may be lists."""
    if isinstance(given, Mapping):
        pairs = [(text_of(name), text_of(value)) for name in given for value in _each(given[name])]
        return tuple(Assignment((pair,)) for pair in pairs)
    assignments = []
    for text in map(str, _each(given)):
        signs = [k for k, char in enumerate(text) if char == "=" and text[:k].strip()]
        if not signs:
            raise LevtoolError(f'"{text}" needs a column, "=" and a value. Write it like {example}.')
        assignments.append(Assignment(tuple((text[:k].strip(), text[k + 1 :].strip()) for k in signs)))
    return tuple(assignments)


def _each(given: object) -> Iterable[object]:
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def with_given_headers(block: Block, hints: Hints) -> Block | None:
    """The table with the headers that --column gives; None if it lacks one of those columns."""
    renamed: dict[int, str] = {}
    for assignment in hints.column:
        if (found := assignment.in_table(block)) is None:
            return None
        index, header = found
        if renamed.setdefault(index, header) != header:
            raise LevtoolError(
                f'--column gives {block.grid.column_name(index)} two headers, "{renamed[index]}" and '
                f'"{header}". Keep one.'
            )
    return replace(block, renamed=renamed) if renamed else block


def column_named(block: Block, name: str, partly: bool = True) -> int | None:
    """The column with this header; else with this letter; else the only one whose header holds the name.

    A column that --column renamed answers to both its headers.
    """
    titles = [(index, plain(header.text)) for index, header in block.headers.items()]
    titles += [(index, plain(text)) for index, text in block.titles.items()]
    name = plain(name)
    for same in (
        lambda text: text == name,
        lambda text: key_of(name) in (key_of(text), key_of(re.sub(r"\s*[(\[].*|\s+/\s.*", "", text))),
    ):
        if len(matches := {index for index, text in titles if text and same(text)}) == 1:
            return matches.pop()
    if re.fullmatch(r"\d+" if block.grid.across else "[A-Za-z]{1,2}", name):
        index = int(name) - 1 if block.grid.across else column_index(name)
        return index if index in block.headers else None
    matches = {index for index, text in titles if partly and key_of(name) in key_of(text)}
    return matches.pop() if len(matches) == 1 else None


def no_such_column(block: Block, name: str) -> LevtoolError:
    names = [f'"{text}"' for text in block.titles.values() if text]
    has = f" Its columns are {listing(names)}." if names else ""
    return LevtoolError(
        f'{block.grid.title} has no column "{name}", or has several. Give its header or its letter.{has}'
    )


def offer(flag: str, block: Block, index: int, value: str) -> str:
    """A flag about this column, ready to paste: `--column 'y=-rA (mol/L/s)'`."""
    name = block.titles[index]
    if not re.fullmatch(r"\w[\w ()/.]{0,30}", name) or column_named(block, name) != index:
        name = str(index + 1) if block.grid.across else letters(index)
    text = f"{name}={value}"
    return f"{flag} {text}" if re.fullmatch(r"[\w=.-]+", text) else f"{flag} '{text}'"


def one_of(block: Block, columns: Sequence[int], what: str, flag: str) -> int | None:
    """The only one of these columns, or the only one that --column named."""
    columns = [index for index in columns if index in block.renamed] or columns
    if len(columns) > 1:
        names = [f'"{block.headers[k].text}" ({block.grid.column_name(k)})' for k in columns]
        remedy = "Choose with --column." if flag == "--column" else f"Choose with {flag} or --column."
        raise LevtoolError(f"{block.grid.title} has several columns of {what}: {listing(names)}. {remedy}")
    return columns[0] if columns else None
