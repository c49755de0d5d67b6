"""A command's flags, made from the declarations in `levtool.options`."""

from collections.abc import Callable, Collection
from typing import Any

import click

from levtool.cli.spelling import flag_of, with_flags
from levtool.errors import LevtoolError
from levtool.options import OPTIONS
from levtool.options.option import Option, Subject, options_in
from levtool.options.shared import ConditionOptions

_HEAT_FLAGS = ("--adiabatic", "--heat-of-reaction", "--cp")
_BELONGS_IN_THE_LAW = """is part of the rate law. Add lines like these to the law's file, under [tabulate]:
  adiabatic = true
  heat_of_reaction = "-80 kJ/mol"
  cp = "A=150 J/mol/K, B=110 J/mol/K"
In a workbook, add them as rows of the sheet Law. If you know the rise in T, pass `adiabatic_rise`."""


class _Flag(click.Option):
    """A flag that knows its subject."""

    def __init__(self, *arguments: Any, subject: Subject, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.subject = subject


class GroupedCommand(click.Command):
    """A command whose help lists its flags by subject. Those for a stored rate law come last."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            takes_a_law = {each.name for each in self.params} >= set(ConditionOptions.__annotations__)
            if takes_a_law and error.option_name in _HEAT_FLAGS:
                raise LevtoolError(f"{error.option_name} {_BELONGS_IN_THE_LAW}") from None
            raise

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[Subject, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if record is not None and isinstance(parameter, click.Option):
                subject = parameter.subject if isinstance(parameter, _Flag) else Subject.OUTPUT
                groups.setdefault(subject, []).append(record)
        sections = {subject.value: groups[subject] for subject in Subject if subject in groups}
        law_flags = {each.name for each in self.params if getattr(each, "subject", None) is Subject.LAW}
        if law_flags == set(ConditionOptions.__annotations__):
            sections["If the file holds a rate law, in place of its own"] = sections.pop(Subject.LAW.value)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


def flags(
    *wanted: str | type, required: Collection[str] = (), without: Collection[str] = ()
) -> Callable[[Any], Any]:
    """Give a command a flag for each option that is named, and for every option of each class."""
    options: list[Option] = []
    for each in wanted:
        if isinstance(each, str):
            options.append(OPTIONS[each])
        else:
            options.extend(options_in(each).values())

    def decorate(command: Any) -> Any:
        for option in reversed(options):  # click lists last what is added first
            if option.name not in without:
                command = _flag(option, option.name in required)(command)
        return command

    return decorate


def _flag(option: Option, required: bool) -> Callable[[Any], Any]:
    """A flag that is not given is None wherever Python allows that, so that a problem file's key stands."""
    settings: dict[str, Any] = {"help": with_flags(option.help), "metavar": option.metavar}
    if option.metavar is None:
        settings["is_flag"] = True
        settings["default"] = False if option.python_type is bool else None
    elif option.repeatable:
        settings["help"] += " Repeatable."
        settings["multiple"] = True
        settings["callback"] = lambda context, parameter, values: values or None
    elif option.python_type in (int, int | None):
        settings["type"] = int
    spellings = [flag_of(option)]
    if option.letter:
        spellings.insert(0, f"-{option.letter}")
    return click.option(
        *spellings, option.name, cls=_Flag, subject=option.subject, required=required, **settings
    )
