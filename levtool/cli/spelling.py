"""The options in a message, as flags."""

import re

import click

from levtool.messages import Mention, Message


def with_flags(text: str) -> str:
    """The text with each option written as it is typed on the command line.

    >>> with_flags('Give `x_in=0.2`, `fa0="2 mol/s"` and `extrapolate=True`.')
    'Give --from 0.2, --fa0 "2 mol/s" and --extrapolate.'
    """
    return Message(text).spelled(_flag)


def _flag(mention: Mention) -> str:
    flag = _flags().get(mention.option)
    if flag is None:
        return mention.text
    if mention.value is None or mention.value == "True":
        return flag
    return f"{flag} {_quoted(mention.value)}"


def _flags() -> dict[str, str]:
    """The flag of each option of any command, by the option's name in Python."""
    from levtool.cli import commands

    return {
        str(option.name): max(option.opts, key=len)
        for command in commands.commands.values()
        for option in command.params
        if isinstance(option, click.Option)
    }


def _quoted(value: str) -> str:
    if re.fullmatch(r"[\w=.,:/%+-]+", value):
        return value
    if re.search(r'["=$!]', value):
        return f"'{value}'"
    return f'"{value}"'
