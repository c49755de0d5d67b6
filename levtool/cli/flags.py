"""A command's flags, made from the declarations in `levtool.options`."""

from collections.abc import Callable, Collection
from typing import Any

import click

from levtool.cli.spelling import flag_of, with_flags
from levtool.options import OPTIONS
from levtool.options.option import Option, Subject, options_in
from levtool.options.shared import ConditionOptions


class _Flag(click.Option):
    """A flag that knows its subject."""

    def __init__(self, *arguments: Any, subject: Subject, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.subject = subject


class GroupedCommand(click.Command):
    """A command whose help lists its flags by subject. Those for a stored rate law come last."""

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
