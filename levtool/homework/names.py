"""The names of answers and of parts, as people write them and in their standard form.

V1, X1, tau1, CA1, total   a stage's size, conversion, space time and concentration; the total size
V, tau                     the same, where there is only one stage
V@cstr                     the same, for the one stage of this kind
a.V1                       any of these, in part a
d.                         part d's only answer
"""

import re
from typing import NamedTuple

TOTAL = "total"
_PUNCTUATION = re.compile(r"[\s_{}$.,:=\\-]")  # as in "$V_{1}$ ="
_TOTAL_NAME = re.compile(r"[vwt]?tot(al)?(volume|size|mass|time)?")  # "vtot" or "totalvolume"
_SPELLINGS = {
    "V": "[vwt]|size|volume",
    "X": "xa?|conversion",
    "tau": "tau|τ|spacetime",
    "CA": "ca|concentration",
}
_KIND = "(cstr|pfr|pbr|batch)"
_PART = r"[a-z]|[ivx]{2,4}|\d{1,2}[a-z]?"  # b, iii, 2 or 2b
_PART_THEN_NAME = re.compile(rf"(?i)(?:part ?)?[(\[]?({_PART})(?:[)\]][.:]? ?|[.:] ?|[ _])(.+)")
_PART_ALONE = re.compile(rf"(?i)(part ?)?([(\[])?({_PART})[)\]]?[.:]?")
_SYMBOLS = ("t", "v", "w", "x")  # "V total" is no part's total
_STANDARD = re.compile(r"(?:(\w+)\.)?(V|X|tau|CA|total|)(\d*)(?:@(\w+))?")


class Name(NamedTuple):
    """A standard name, taken apart. `symbol` is empty where only a part is named."""

    part: str | None
    symbol: str
    number: int | None
    kind: str | None


def answer_key(name: str) -> str | None:
    """The standard name of an answer, such as V1 for v_1, W1 and t1. None for anything else."""
    own = _within_a_part(name)
    if own:
        return own
    found = _PART_THEN_NAME.fullmatch(" ".join(name.split()))
    if found is None or found[1].lower() in _SYMBOLS:
        return None
    own = _within_a_part(found[2])
    return in_part(found[1].lower(), own) if own else None


def part_named(text: str) -> str | None:
    """`d.` for a label that is only a part's name: d, (d) or Part d. A bare number is not one."""
    found = _PART_ALONE.fullmatch(" ".join(text.split()))
    if found is None:
        return None
    word, bracket, part = found[1], found[2], found[3].lower()
    if part in _SYMBOLS or (part[0].isdigit() and not (word or bracket)):
        return None
    return f"{part}."


def in_part(part: str | None, name: str) -> str:
    return name if part is None else f"{part}.{name}"


def split_name(standard_name: str) -> Name:
    found = _STANDARD.fullmatch(standard_name)
    if found is None:
        raise ValueError(f"{standard_name} is not a standard name")
    part, symbol, number, kind = found.groups()
    return Name(part, symbol, int(number) if number else None, kind)


def _within_a_part(name: str) -> str | None:
    bare = _PUNCTUATION.sub("", name.replace("@", "")).lower()
    if _TOTAL_NAME.fullmatch(bare):
        return TOTAL
    if bare == "ca0":
        return None  # the feed's
    if re.fullmatch(_KIND, bare):
        return f"V@{bare}"
    for symbol, spellings in _SPELLINGS.items():
        numbered = re.fullmatch(rf"(?:{spellings})(\d{{0,4}})", bare)
        if numbered:
            return f"{symbol}{int(numbered[1])}" if numbered[1] else symbol
        by_kind = re.fullmatch(rf"(?:{spellings})(?:ofthe|of)?{_KIND}|{_KIND}(?:{spellings})", bare)
        if by_kind:
            return f"{symbol}@{by_kind[1] or by_kind[2]}"
    return None
