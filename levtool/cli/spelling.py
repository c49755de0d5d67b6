"""The options in a message, as flags."""

import re

from levtool.messages import Mention, Message
from levtool.options import OPTIONS
from levtool.options.option import Option


def flag_of(option: Option) -> str:
    return "--" + option.key.replace("_", "-")


def with_flags(text: str) -> str:
    """The text with each option written as it is typed on the command line.

    >>> with_flags('Give `x_in=0.2`, `fa0="2 mol/s"` and `extrapolate=True`.')
    'Give --from 0.2, --fa0 "2 mol/s" and --extrapolate.'
    """
    return Message(text).spelled(_flag)


def _flag(mention: Mention) -> str:
    if mention.option not in OPTIONS:
        return mention.text
    flag = flag_of(OPTIONS[mention.option])
    if mention.value is None or mention.value == "True":
        return flag
    return f"{flag} {_quoted(mention.value)}"


def _quoted(value: str) -> str:
    """The value as a shell needs it: 2mol/s as it is, "2 mol/s" in quotes, 'y=-rA (M/s)' in single ones."""
    if re.fullmatch(r"[\w=.,:/%+-]+", value):
        return value
    if re.search(r'["=$!]', value):
        return f"'{value}'"
    return f'"{value}"'
