"""The one error that levtool raises for bad input."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from levtool.messages import Message


class LevtoolError(ValueError):
    """Input that levtool cannot use. The message gives the place, the value, the rule and the remedy."""

    @property
    def message(self) -> Message:
        return Message(str(self))


@contextmanager
def error_context(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any LevtoolError raised inside."""
    try:
        yield
    except LevtoolError as error:
        raise type(error)(f"{place}: {error}") from None


def unknown(what: str, given: object, choices: Iterable[str]) -> LevtoolError:
    """The error for a word that is not among `choices`."""
    choices = list(choices)
    close = difflib.get_close_matches(str(given), choices, n=1)
    hint = f' Did you mean "{close[0]}"?' if close else ""
    return LevtoolError(f'"{given}" is not {what}. Choose from: {", ".join(choices)}.{hint}')
