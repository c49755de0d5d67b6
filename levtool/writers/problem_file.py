"""A rate law or a design as a problem file, for a person to read and edit."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import tomlkit

from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.formats import FORMAT
from levtool.formats import fit as fit_format
from levtool.formats.law import SECTION, fit_summary_of, meaning_of, settings_of, units_of, with_flow_of
from levtool.kinetics.fitted import FitSummary
from levtool.options import OPTIONS
from levtool.units.numbers import listing

if TYPE_CHECKING:
    from levtool.lab.fitting.result import LawFit

_WIDTH = 100
_INTRODUCTION = (
    "A rate law for levtool. Edit any value. Each key is a flag of levtool tabulate.",
    "Use it like a table:  levtool size FILE cstr:0.5",
    "There, --feed, --temperature, --pressure and --adiabatic-rise override what is written here.",
)
_ABOUT_DESIGN = (
    "A problem for levtool. Edit any value. Each option is a flag of levtool size.",
    "Size it with:  levtool size FILE",
)
_ABOUT_FIT = (
    "What the laboratory runs say of the law above. It gives each size its 95% interval.",
    "It holds for the law as it was fitted. Without this section, the law is taken as exact.",
)


@dataclass(frozen=True)
class Section:
    """One [name] of a problem file. `comments` stand at its top, and each of `meanings` beside its key."""

    name: str
    entries: Mapping[str, Any]
    comments: Sequence[str] = ()
    meanings: Mapping[str, str] = field(default_factory=dict)


def law_file(table: RateTable) -> bytes:
    return problem_toml(_law_sections(table))


def design_file(settings: Mapping[str, Any], law: RateTable | None = None) -> bytes:
    """`settings` has the stages, the options by their names in Python, and unless there is a law "table"."""
    keys = {OPTIONS[name].key if name in OPTIONS else name: value for name, value in settings.items()}
    return problem_toml([] if law is None else _law_sections(law), _ABOUT_DESIGN, keys)


def _law_sections(table: RateTable) -> list[Section]:
    sections = [law_section(table)]
    if summary := fit_summary_of(table):
        sections.append(_fit_section(summary))
    return sections


def fit_file(fit: "LawFit") -> bytes:
    from levtool.formats.fitted_law import stored_fit  # here, so that no other law waits for the laboratory

    stored = stored_fit(fit)
    units = [f"{what} in {unit}" for what, unit in stored.law.units.items()]
    comments = [
        f"The law has its {listing(units)}.",
        f"The conditions are those of the laboratory's {stored.summary.run}. Change them to the plant's.",
        'For an adiabatic reactor, add a line here like adiabatic_rise = "40 K", or pass that as a flag.',
        'Or add three: adiabatic = true, heat_of_reaction = "-80 kJ/mol", cp = "A=150 J/mol/K, B=...".',
        "Then the solvent must be in the feed and in cp too.",
    ]
    meanings = {name: meaning_of(name) for name in stored.settings}
    return problem_toml([Section(SECTION, stored.settings, comments, meanings), _fit_section(stored.summary)])


def _fit_section(summary: FitSummary) -> Section:
    entries = fit_format.entries_of(summary)
    return Section(fit_format.SECTION, entries, _ABOUT_FIT, fit_format.meanings_of(entries))


def law_section(table: RateTable) -> Section:
    settings = settings_of(table)
    if not settings:
        raise LevtoolError("a Python function cannot be written to a problem file. Save its table as .csv.")
    settings = {"reaction": settings["reaction"]} | with_flow_of(table, settings)
    return Section(SECTION, settings, units_of(table), {name: meaning_of(name) for name in settings})


def problem_toml(
    sections: Iterable[Section],
    introduction: Sequence[str] = _INTRODUCTION,
    keys: Mapping[str, Any] | None = None,
) -> bytes:
    """`keys` stand above the sections."""
    document = tomlkit.document()
    for line in _comment_lines(introduction):
        document.add(tomlkit.comment(line))
    document.add(tomlkit.nl())
    document.add("format", tomlkit.item(FORMAT))
    for key, value in (keys or {}).items():
        document.add(key, _item(value))
    for section in sections:
        table = tomlkit.table()
        for line in _comment_lines(section.comments):
            table.add(tomlkit.comment(line))
        for key, value in section.entries.items():
            item = _item(value)
            if section.meanings.get(key):
                item.comment(" ".join(section.meanings[key].split()))
                item.trivia.comment_ws = "  "
            table.add(tomlkit.key(key.split(".")) if "." in key else key, item)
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
