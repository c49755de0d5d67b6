"""A problem file: TOML whose keys are the flags' names."""

import re
import tomllib
from dataclasses import dataclass
from typing import Any

from levtool.errors import LevtoolError, error_context, unknown
from levtool.formats import require_known_format
from levtool.options.named import GoalOptions
from levtool.options.option import options_in
from levtool.options.shared import Options
from levtool.readers.cells.files import File

MAX_DEPTH = 20
# Any of TOML's four kinds of string, or a comment. A bracket or a dot in one of these nests nothing.
_TEXT_OR_COMMENT = re.compile(
    "|".join(
        [
            r'"""(?s:\\.|[^\\])*?"{3,5}',
            r"'''(?s:.)*?'{3,5}",
            r'"(?:\\.|[^"\\\n])*"?',
            r"'[^'\n]*'?",
            r"#.*",
        ]
    )
)
# A key like a.b.c.d, with MAX_DEPTH dots: each dot is a table within a table.
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*[\w-]+[ \t]*){{{MAX_DEPTH}}}")
# What tells a problem file without its extension: a line that starts with table = "..." or [tabulate].
_NAMES_ITS_RATES = re.compile(rb"(?m)^(table *= *[\"']|\[tabulate\])")

_OPTIONS_BY_KEY = {option.key: option for option in options_in(Options, GoalOptions).values()}
_SECTIONS = ("marking", "vary", "tabulate", "published")
_KEYS = ("table", "format", "stages", *_OPTIONS_BY_KEY, *_SECTIONS)
_MAY_BE_LISTS = ("stages", "reactors")


@dataclass(frozen=True)
class ProblemFile:
    """`settings` has "table", "stages" and the options, by their names in Python."""

    name: str
    settings: dict[str, Any]
    sections: dict[str, dict[str, Any]]


def is_problem_file(file: File) -> bool:
    if not file.is_text:
        return False
    return file.name.lower().endswith(".toml") or bool(_NAMES_ITS_RATES.search(file.data[:5000]))


def problem_file(file: File) -> ProblemFile:
    entries = with_underscores(read_toml(file))
    require_known_format(entries.pop("format", 1), file.name)
    settings, sections = {}, {}
    with error_context(file.name):
        for key, value in entries.items():
            _require_valid(key, value)
            if key in _SECTIONS:
                sections[key] = value
            elif key in _OPTIONS_BY_KEY:
                settings[_OPTIONS_BY_KEY[key].name] = value
            else:
                settings[key] = value
        if ("table" in settings) == ("tabulate" in sections):
            raise LevtoolError('it needs either a line like table = "rates.csv", or a [tabulate] table.')
    return ProblemFile(file.name, settings, sections)


def _require_valid(key: str, value: object) -> None:
    if key not in _KEYS:
        raise unknown("a key of a problem file", key, _KEYS)
    if key in _SECTIONS:
        if not isinstance(value, dict):
            raise LevtoolError(f'"{key}" must be a [{key}] table.')
        return
    if key in _OPTIONS_BY_KEY and _OPTIONS_BY_KEY[key].repeatable:
        return  # text, a list or a table, which the option's own reader checks
    if key in _MAY_BE_LISTS and isinstance(value, list):
        return
    if not isinstance(value, str | int | float):
        raise LevtoolError(f'"{key}" must be one value.')


def with_underscores(table: dict[str, Any]) -> dict[str, Any]:
    """Keys may be spelled with hyphens, as the flag is, or with underscores."""
    return {key.replace("-", "_"): value for key, value in table.items()}


def read_toml(file: File) -> dict[str, Any]:
    text = file.text().replace("\r\n", "\n").replace("\r", "\n")
    if _is_too_deep(text):
        raise LevtoolError(
            f"{file.name} nests its lists or tables more than {MAX_DEPTH} deep, which is the limit. "
            'Write a flat list, as in stages = ["cstr:0.4", "pfr:0.8"].'
        )
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise LevtoolError(
            f'{file.name} is not valid TOML: {error}. Text needs straight quotes, as in fa0 = "2 mol/s".'
        ) from None


def _is_too_deep(text: str) -> bool:
    """tomllib recurses for each bracket, so the depth is counted before it is asked."""
    structure = _TEXT_OR_COMMENT.sub("_", text)
    depth = 0
    for bracket in re.findall(r"[\[\]{}]", structure):
        if bracket in "[{":
            depth += 1
        else:
            depth -= 1
        if depth > MAX_DEPTH:
            return True
    return bool(_DEEP_KEY.search(structure))
