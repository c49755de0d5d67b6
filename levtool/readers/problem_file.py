"""A problem file: TOML whose keys are the flags' names."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from levtool.errors import LevtoolError, error_context, unknown
from levtool.formats import require_known_format
from levtool.reactors.problem import SETTINGS
from levtool.readers.cells.files import File
from levtool.readers.tables.hints import HINTS, REPEATABLE

GOALS = ("to", "reactors", "max_stages")
MAX_DEPTH = 20
_TEXT_OR_COMMENT = re.compile(
    r'"""(?s:\\.|[^\\])*?"{3,5}|' r"'''(?s:.)*?'{3,5}|" r'"(?:\\.|[^"\\\n])*"?|' r"'[^'\n]*'?|#.*"
)
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*[\w-]+[ \t]*){{{MAX_DEPTH}}}")
_SECTIONS = ("marking", "vary", "tabulate", "published")
_KEYS = (
    "table",
    "format",
    *(name if name != "x_in" else "from" for name in SETTINGS),
    *HINTS,
    *GOALS,
    *_SECTIONS,
)


@dataclass(frozen=True)
class ProblemFile:
    name: str
    folder: Path
    settings: dict[str, Any]
    sections: dict[str, dict[str, Any]]

    def path(self, relative: object) -> Path:
        return self.folder / str(relative).replace("\\", "/")


def is_problem_file(file: File) -> bool:
    if not file.is_text:
        return False
    return file.name.lower().endswith(".toml") or bool(
        re.search(rb"(?m)^(table *= *[\"']|\[tabulate\])", file.data[:5000])
    )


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
    for bracket in re.finditer(r"[\[\]{}]", structure):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > MAX_DEPTH:
            return True
    return bool(_DEEP_KEY.search(structure))


def problem_file(file: File) -> ProblemFile:
    settings = flag_names(read_toml(file))
    require_known_format(settings.pop("format", 1), file.name)
    with error_context(file.name):
        for key, value in settings.items():
            if key not in _KEYS:
                raise unknown("a key of a problem file", key, _KEYS)
            if key in REPEATABLE:
                continue  # text, a list or a table; Hints checks it
            listed = key in ("stages", "reactors") and isinstance(value, list)
            if not listed and not isinstance(value, dict if key in _SECTIONS else str | int | float):
                raise LevtoolError(
                    f'"{key}" must be {f"a [{key}] table" if key in _SECTIONS else "one value"}.'
                )
        if ("table" in settings) == ("tabulate" in settings):
            raise LevtoolError('it needs either a line like table = "rates.csv", or a [tabulate] table.')
    settings["x_in"] = settings.pop("from", None)
    sections = {name: settings.pop(name) for name in _SECTIONS if name in settings}
    return ProblemFile(file.name, Path(file.name).parent if file.path else Path(), settings, sections)


def flag_names(table: dict[str, Any]) -> dict[str, Any]:
    """Keys may be spelled as the flag is, or with underscores."""
    return {key.replace("-", "_"): value for key, value in table.items()}
