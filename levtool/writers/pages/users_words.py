"""Rewrite levtool's words in a sentence, and leave the user's as they are."""

import re
from collections.abc import Callable, Sequence

# A number between two of these stands in for a user's words while those around them are rewritten.
_STAND_IN = "\N{OBJECT REPLACEMENT CHARACTER}"
_QUOTED = r'"[^"]*"'
# Such as m3_F_A0.csv, after a space or an opening bracket.
_FILE_NAME = r"(?<![^\s(])[^\s(`]+\.(?i:csv|tsv|txt|xls[xmb]?|ods|toml|json|zip)\b"


def rewrite_ours(
    text: str, ours: Callable[[str], str], names: Sequence[str] = (), theirs: Callable[[str], str] = str
) -> str:
    """The text after `ours`, except for the user's words, which go through `theirs`.

    The user's words are what is in quotation marks, the names of files, and `names`.

    >>> rewrite_ours('column "rate" of run.csv', str.upper)
    'COLUMN "rate" OF run.csv'
    """
    set_aside: list[str] = []

    def take_out(found: re.Match[str]) -> str:
        set_aside.append(found[0])
        return f"{_STAND_IN}{len(set_aside) - 1}{_STAND_IN}"

    def put_back(found: re.Match[str]) -> str:
        return theirs(set_aside[int(found[1])])

    longest_first = sorted((name for name in names if name and name in text), key=len, reverse=True)
    pattern = "|".join([*map(_whole_word, longest_first), _QUOTED, _FILE_NAME, _STAND_IN])
    rewritten = ours(re.sub(pattern, take_out, text))
    return re.sub(rf"{_STAND_IN}(\d+){_STAND_IN}", put_back, rewritten)


def _whole_word(name: str) -> str:
    """A pattern for the name alone: the id "m3" is not the end of "mol/m3", nor "1" the start of "1.5"."""
    return rf"(?<![\w./]){re.escape(name)}(?![\w/]|\.\d)"
