"""A rate law as a problem file, for a person to read and edit."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import tomlkit

from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.formats import FORMAT
from levtool.formats.law import SECTION, meaning_of, settings_of, units_of, with_flow_of

_WIDTH = 100
_INTRODUCTION = (
    "A rate law for levtool. Edit any value. Each key is a flag of levtool tabulate.",
    "Use it like a table:  levtool size FILE cstr:0.5",
    "There, --feed, --temperature and --pressure override what is written here.",
)


@dataclass(frozen=True)
class Section:
    """One [name] of a problem file. `comments` stand at its top, and each of `meanings` beside its key."""

    name: str
    entries: Mapping[str, Any]
    comments: Sequence[str] = ()
    meanings: Mapping[str, str] = field(default_factory=dict)


def law_file(table: RateTable) -> bytes:
    return problem_toml([law_section(table)])


def law_section(table: RateTable) -> Section:
    settings = settings_of(table)
    if not settings:
        raise LevtoolError("a Python function cannot be written to a problem file. Save its table as .csv.")
    settings = {"reaction": settings["reaction"]} | with_flow_of(table, settings)
    return Section(SECTION, settings, units_of(table), {name: meaning_of(name) for name in settings})


def problem_toml(sections: Iterable[Section], introduction: Sequence[str] = _INTRODUCTION) -> bytes:
    document = tomlkit.document()
    for line in _comment_lines(introduction):
        document.add(tomlkit.comment(line))
    document.add(tomlkit.nl())
    document.add("format", tomlkit.item(FORMAT))
    for section in sections:
        table = tomlkit.table()
        for line in _comment_lines(section.comments):
            table.add(tomlkit.comment(line))
        for key, value in section.entries.items():
            item = _item(value)
            if section.meanings.get(key):
                item.comment(" ".join(section.meanings[key].split()))
                item.trivia.comment_ws = "  "
            table.add(key, item)
        document.add(section.name, table)
    return tomlkit.dumps(document).encode()


def _comment_lines(comments: Sequence[str]) -> list[str]:
    """Wrapping also takes out any line break, which would end a comment."""
    return [line for comment in comments for line in textwrap.wrap(comment, _WIDTH)]


def _item(value: Any) -> Any:
    """A mapping stays on its key's line, so that the keys after it stay in the section."""
    if isinstance(value, Mapping):
        inline = tomlkit.inline_table()
        inline.update({str(name): _item(each) for name, each in value.items()})
        return inline
    if hasattr(value, "tolist"):  # numpy's numbers and arrays
        value = value.tolist()
    return tomlkit.item(value)
