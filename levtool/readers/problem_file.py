"""A problem file: TOML whose keys are the flags' names."""

import re
import tomllib
from dataclasses import dataclass
from typing import Any

from levtool.errors import LevtoolError, error_context, unknown
from levtool.formats import require_known_format
from levtool.limits import require_few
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
_SECTIONS = ("marking", "vary", "tabulate", "fit", "published")
_KEYS = ("table", "format", "stages", "text", *_OPTIONS_BY_KEY, *_SECTIONS)
_MARKING_KEYS = ("marks", "tolerance", "credit")  # a part may state these without a table of its own
_PART_SETTINGS = ("table", "stages", *(option.key for option in options_in(Options).values()))
_PART_KEYS = ("name", "text", "smallest", "marking", *_MARKING_KEYS, *_PART_SETTINGS)
_MAY_BE_LISTS = ("stages", "reactors")


@dataclass(frozen=True)
class StatedPart:
    """One [[part]]. `settings` are those that differ from the shared ones, and `marking` likewise."""

    name: str
    text: str | None
    smallest: tuple[str, ...]
    settings: dict[str, Any]
    marking: dict[str, Any]


@dataclass(frozen=True)
class ProblemFile:
    """`settings` has "table", "stages" and the options, by their names in Python."""

    name: str
    settings: dict[str, Any]
    sections: dict[str, dict[str, Any]]
    parts: tuple[StatedPart, ...] = ()


def is_problem_file(file: File) -> bool:
    if not file.is_text:
        return False
    return file.name.lower().endswith(".toml") or bool(_NAMES_ITS_RATES.search(file.data[:5000]))


def problem_file(file: File) -> ProblemFile:
    entries = with_underscores(read_toml(file))
    require_known_format(entries.pop("format", 1), file.name)
    settings, sections = {}, {}
    with error_context(file.name):
        parts = _parts(entries.pop("part", []))
        for key, value in entries.items():
            _require_valid(key, value)
            if key in _SECTIONS:
                sections[key] = value
            elif key in _OPTIONS_BY_KEY:
                settings[_OPTIONS_BY_KEY[key].name] = value
            elif key == "text":
                settings[key] = str(value).strip()
            else:
                settings[key] = value
        if ("table" in settings) == ("tabulate" in sections):
            raise LevtoolError('it needs either a line like table = "rates.csv", or a [tabulate] table.')
        if "fit" in sections and "tabulate" not in sections:
            raise LevtoolError("[fit] holds the errors of a law in [tabulate], and there is none. Delete it.")
    return ProblemFile(file.name, settings, sections, parts)


def _parts(tables: object) -> tuple[StatedPart, ...]:
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise LevtoolError("start each part with [[part]], in double brackets.")
    parts: dict[str, StatedPart] = {}
    for number, table in enumerate(tables, 1):
        if "name" not in table:
            raise LevtoolError(f'[[part]] number {number} has no name. Give it a line like name = "a".')
        name = _part_name(table["name"])
        if name in parts:
            raise LevtoolError(f'two parts are named "{name}". Give each a name of its own.')
        with error_context(f"part {name}"):
            parts[name] = _part(name, with_underscores(table))
    for part in parts.values():
        for name in part.smallest:
            if name not in parts or parts[name].smallest:
                raise LevtoolError(
                    f'part {part.name}: smallest names "{name}", which is not a part with stages.'
                )
    return tuple(parts.values())


def _part_name(given: object) -> str:
    from levtool.homework.names import part_named  # here, so that a plain design never waits for it

    name = part_named(str(given)) or part_named(f"part {given}")
    if name is None:
        raise LevtoolError(
            f'"{given}" cannot name a part. Use a letter or a number, like "a", "ii", "2" or "2b", '
            "but not t, v, w or x, which name answers."
        )
    return name.rstrip(".")


def _part(name: str, table: dict[str, Any]) -> StatedPart:
    settings = {}
    for key, value in table.items():
        if key == "vary":
            raise LevtoolError(f"put its ranges in the file's [vary], like {name}.X1 = [0.3, 0.5].")
        if key not in _PART_KEYS:
            raise unknown("a key of a part", key, _PART_KEYS)
        if key in _KEYS:
            _require_valid(key, value)
        if key in _PART_SETTINGS:
            settings[_OPTIONS_BY_KEY[key].name if key in _OPTIONS_BY_KEY else key] = value
    marking = table.get("marking", {}) | {key: table[key] for key in _MARKING_KEYS if key in table}
    smallest: tuple[str, ...] = ()
    if "smallest" in table:
        if isinstance(table["smallest"], list):
            smallest = tuple(dict.fromkeys(map(_part_name, table["smallest"])))
        if len(smallest) < 2:
            raise LevtoolError('smallest takes two parts or more, like smallest = ["b", "c"].')
        if settings:
            raise LevtoolError(
                f'it chooses among other parts, so it cannot have its own "{next(iter(settings))}".'
            )
    return StatedPart(name, str(table.get("text", "")).strip() or None, smallest, settings, marking)


def _require_valid(key: str, value: object) -> None:
    if key not in _KEYS:
        raise unknown("a key of a problem file", key, (*_KEYS, "part"))
    if key in _SECTIONS:
        if not isinstance(value, dict):
            raise LevtoolError(f'"{key}" must be a [{key}] table.')
        return
    if key in _OPTIONS_BY_KEY and _OPTIONS_BY_KEY[key].repeatable:
        return  # text, a list or a table, which the option's own reader checks
    if key == "feed" and isinstance(value, dict):
        return
    if key in _MAY_BE_LISTS and isinstance(value, list):
        return
    if not isinstance(value, str | int | float):
        raise LevtoolError(f'"{key}" must be one value.')


def with_underscores(table: dict[str, Any]) -> dict[str, Any]:
    """Keys may be spelled with hyphens, as the flag is, or with underscores."""
    return {key.replace("-", "_"): value for key, value in table.items()}


def read_toml(file: File) -> dict[str, Any]:
    text = file.text().replace("\r\n", "\n").replace("\r", "\n")
    require_few("characters", len(text), file.name)
    if _is_too_deep(text):
        raise LevtoolError(
            f"{file.name} nests its lists or tables more than {MAX_DEPTH} deep, which is the limit. "
            'Write a flat list, as in stages = ["cstr:0.4", "pfr:0.8"].'
        )
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        remedy = 'Text needs straight quotes, as in fa0 = "2 mol/s".'
        if "```" in text:
            remedy = "Delete the lines with three backquotes, which were copied along with it."
        elif "\u00a0" in _TEXT_OR_COMMENT.sub("_", text):
            remedy = "It has a no-break space, as text from a web page may. Type the spaces there again."
        raise LevtoolError(f"{file.name} is not valid TOML: {error}. {remedy}") from None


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
