"""How a table was understood, and what there is to pick if the reader is in doubt."""

import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from levtool.api.loading import load_problem
from levtool.api.table_choices import choices_in
from levtool.api.table_sources import (
    READING_OPTIONS,
    has_law,
    is_answer_sheet,
    missing_tables,
    source_among,
    table_source,
)
from levtool.api.typed_tables import TRACED, as_typed
from levtool.app.opening import sample
from levtool.app.questions import Answer, Question
from levtool.app.wording import said_of_reading
from levtool.curves.feed import FEED_SYMBOLS
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.reactors.problem import Problem
from levtool.units.numbers import conversion_text, figures

MOST_TYPED_ROWS = 500
_ROWS_SHOWN = 40
_SHOWN_FIGURES = 6


def _read(question: Question) -> Answer:
    """Without a source, it is found among the files. With `choices`, the file's cells come too.

    A table that the reader refuses is no error here: the answer has the `refusal`, and what to pick from.
    """
    source = question.get("source", str, "") or source_among(question.files)
    options = question.options((*READING_OPTIONS, *FEED_SYMBOLS))
    answer: dict[str, Any] = {"source": source, "missing": missing_tables(source, question.files)}
    if answer["missing"]:
        return answer
    rows_from = table_source(source, question.files)
    answer["stated"] = rows_from.settings
    is_new = not question.get("source", str, "") and source.lower().endswith((".xlsx", ".ods"))
    if is_new and rows_from.file is not None and is_answer_sheet(rows_from.file):
        raise LevtoolError(f"{source} is an answer sheet. In Check, drop it on “Answers in a file”.")
    origin = None
    try:
        problem = _problem(source, options, question.files)
    except LevtoolError as error:
        answer["refusal"] = said_of_reading(str(error))
        if rows_from.file is not None and has_law(rows_from.file):
            return answer
    else:
        is_traced = rows_from.file is not None and rows_from.file.data.startswith(f"# {TRACED}".encode())
        answer["table"] = _understood(problem, is_traced)
        answer["table"]["has_file"] = rows_from.file is not None
        origin = problem.table.origin
    if rows_from.file is not None and (question.get("choices", bool, False) or origin is None):
        with suppress(LevtoolError):  # no table at all, which the refusal says
            answer["choices"] = choices_in(rows_from.file, rows_from.settings | options, origin)
    return answer


def _problem(source: str, options: Mapping[str, Any], files: Mapping[str, bytes]) -> Problem:
    """The feed is left out, so as to show the file's own, unless the file cannot be read without it."""
    reading = {name: value for name, value in options.items() if name in READING_OPTIONS}
    try:
        return load_problem(source, reading, files).problem
    except LevtoolError:
        if reading == options:
            raise
    return load_problem(source, options, files).problem


def _understood(problem: Problem, is_traced: bool) -> dict[str, Any]:
    table, origin = problem.table, problem.table.origin
    typed = as_typed(table) if len(table.values) <= MOST_TYPED_ROWS else None
    if typed and is_traced:
        typed.remarks.insert(0, TRACED)
    facts = {
        "File": origin.name if origin.range else None,
        "Sheet": origin.sheet,
        "Cells": origin.range,
        "Feed": table.caption(),
        "Reaction": table.reaction,
    }
    return {
        "title": problem.title,
        "extent": _extent(table),
        "role": _role(table),
        "unit": table.unit,
        "is_law": table.exact,
        "is_traced": is_traced,
        "is_assumed": any(meaning != "not used" and not header for _, header, meaning in origin.columns),
        "facts": [[name, value] for name, value in facts.items() if value],
        "columns": origin.columns,
        "skipped": origin.skipped,
        "notes": [said_of_reading(note) for note in table.notes],
        "typed": asdict(typed) if typed and not table.exact else None,
        **_shown_rows(table),
    }


def _role(table: RateTable) -> str:
    if table.inverted:
        return "inverse"
    return "rate" if table.quantity == "-rA" else "levenspiel"


def _extent(table: RateTable) -> str:
    """Such as "5 rows, X from 0 to 0.8, −r_A in mol/L/s"."""
    pieces = ["From a rate law" if table.exact else f"{len(table.values):,} rows"]
    if table.x is not None:
        pieces.append(f"X from {conversion_text(table.x.min())} to {conversion_text(table.x.max())}")
    elif table.ca is not None:
        span = f"C_A from {figures(table.ca.min())} to {figures(table.ca.max())} {table.ca_unit or ''}"
        pieces.append(span.strip())
    quantity = "F_A0/(−r_A)" if _role(table) == "levenspiel" else "−r_A"
    pieces.append(f"{quantity} in {table.unit}" if table.unit else f"{quantity} without a unit")
    return " · ".join(pieces)


def _shown_rows(table: RateTable) -> dict[str, Any]:
    """The values as they are used. Of a long table, rows from all along it."""
    columns = {title: values for title, values in table.columns().items() if not title.startswith("shared")}
    count = len(table.values)
    shown = list(range(count))
    if count > _ROWS_SHOWN:
        shown = [round(step * (count - 1) / (_ROWS_SHOWN - 1)) for step in range(_ROWS_SHOWN)]
    rows = [[figures(values[row], _SHOWN_FIGURES) for values in columns.values()] for row in shown]
    return {
        "headers": [_in_symbols(title) for title in columns],
        "rows": [["" if cell == "nan" else cell for cell in row] for row in rows],
        "count": count,
    }


def _in_symbols(title: str) -> str:
    for written, symbol in {"rate -rA": "−r_A", "FA0/-rA": "F_A0/(−r_A)", "CA": "C_A"}.items():
        if title.startswith(written):
            return symbol + title.removeprefix(written)
    return title


def _examples(question: Question) -> Answer:
    examples = []
    for name, content in sample("examples").files.items():
        if name.endswith(".toml"):
            examples.append({"name": f"examples/{name}", "title": tomllib.loads(content.decode())["title"]})
    return {"examples": examples}


ROUTES: dict[str, Callable[[Question], Answer]] = {"read": _read, "examples": _examples}
