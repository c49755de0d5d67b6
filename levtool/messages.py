"""Errors and notes, and the options that they name.

A message names an option as Python would, between backticks:

    Pass it like `fa0="2 mol/s"`, or give `ca0` and `v0`.

That is plain text, so it can be joined to other text and pickled, and in Python it is shown as it stands.
Every other front end spells the options in its own way, through `Message.spelled`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

WARNING = "Warning: "
_MENTION = re.compile(r'`([a-z][a-z0-9_]*)(?:=("[^`]*"|[^`"]+))?`')


@dataclass(frozen=True)
class Mention:
    """An option that a message names. `value` is None if it has none there, and is without its quotes."""

    option: str
    value: str | None
    text: str  # as it stands in the message


@dataclass(frozen=True)
class Message:
    """An error or a note.

    >>> message = Message('Warning: the rates look noisy. Try `interp="smooth"`.')
    >>> message.is_warning, message.option
    (True, 'interp')
    >>> message.spelled(lambda mention: f"the {mention.value} setting")
    'Warning: the rates look noisy. Try the smooth setting.'
    """

    text: str

    @property
    def is_warning(self) -> bool:
        """Whether it says that a number may be wrong."""
        return self.text.startswith(WARNING)

    @property
    def option(self) -> str | None:
        """The option that it is about: the first that it names."""
        found = _MENTION.search(self.text)
        return found[1] if found else None

    def spelled(self, spell: Callable[[Mention], str]) -> str:
        """The text, with each option as `spell` writes it."""
        return _MENTION.sub(lambda found: spell(_mention(found)), self.text)


def _mention(found: re.Match[str]) -> Mention:
    value = found[2]
    if value is not None:
        value = value.removeprefix('"').removesuffix('"')
    return Mention(found[1], value, found[0])
