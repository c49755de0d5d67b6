"""Units typed in capitals or title case, given back their letter case where only one reading makes sense."""

import re
from functools import cache

from levtool.errors import LevtoolError
from levtool.units.registry import unit_names

_WORD = re.compile(r"[A-Za-z]+")
# A unit, and any word on the end that says what it is of: KGCAT, molA.
_QUALIFIED = re.compile(r"(?i)(?P<unit>.+?)(?P<of>catalyst|cat|kat|(?<=mol)A)?")
# Not in the registry, but known to `parse_unit` in small letters.
_OTHER_WORDS = ("per", "of", "deg", "cu", "gpm", "lmin", "lhr", "lh", "ls")
# In capitals these are more often a standard deviation and manganese than an hour and a minute.
_NOT_UNITS = ("std", "mn")
_TWO_READINGS = {"mm": "mM or mm", "um": "uM or um", "nm": "nM or nm", "mpa": "MPa or mPa"}
_MILLI_OR_MEGA = {"ml": "mL or ML", "mg": "mg or Mg", "mmol": "mmol or Mmol"}
# Beside one of these, an M is milli: nobody measures megalitres per minute, or megagrams per litre.
_BENCH_SCALE = {"l", "dm", "cm", "cc", "g", "s", "sec", "min", "ml", "mg", "mmol", "ul", "ug", "umol"}
# M3, M^-3, M**6: a power that is a multiple of three, as a volume's would be.
_CUBED_M = re.compile(r"\bM(?=(?: ?(?:\^|\*\*) ?[({]?)?(?P<minus> ?-)?[369](?![\d.]\d|\d))")


def recased(text: str) -> str:
    """The unit with each word in its proper case. A word that is a unit as it stands keeps its meaning.

    >>> recased("MOL/M3/S"), recased("Kj/Kmol"), recased("M/MIN")
    ('mol/m3/s', 'kJ/kmol', 'M/min')
    """
    # In capitals, the µ of µmol becomes a Greek letter that looks like an M.
    text = re.sub("\N{GREEK CAPITAL LETTER MU}(?=(?i:mol|[lg]))", "U", text)
    words = _WORD.findall(text)
    text = _CUBED_M.sub(_metre_or_molar, text)
    return _WORD.sub(lambda found: _recased_word(found[0], words), text)


def _metre_or_molar(found: re.Match[str]) -> str:
    """M3 is a cubic metre in MOL/M3 and M3/H, but molar in a rate constant's M-3 S-1."""
    before = found.string[: found.start()]
    has_amount = re.search(r"(?i)mol", found.string) or re.search(r"(?i)g|lb", before)
    above_the_line = "/" not in before and not found["minus"]
    return "m" if has_amount or above_the_line else "M"


def _recased_word(word: str, words: list[str]) -> str:
    """One of the `words` of a unit, in its proper case. The others tell milli from mega."""
    if word.lower() in _OTHER_WORDS:
        return word.lower()
    parts = _QUALIFIED.fullmatch(word)
    assert parts is not None
    unit = parts["unit"]
    qualifier = parts["of"] or ""
    if qualifier != "A":
        qualifier = qualifier.lower()
    lower = unit.lower()
    if unit in unit_names():
        if lower in unit_names():
            return lower + qualifier
        return unit + qualifier
    is_molar = unit in ("M", "mM", "uM", "nM")
    is_typed_with_care = len(unit) < 3 and unit[0].islower()  # the S of mS is no slip for ms
    if is_molar or is_typed_with_care:
        return word
    if lower in _TWO_READINGS:
        raise LevtoolError(f'"{unit}" could be {_TWO_READINGS[lower]}. Write it in its own letter case.')
    if lower in _MILLI_OR_MEGA and unit[0] == "M" and not _is_milli(word, words):
        raise LevtoolError(
            f'"{unit}" could be {_MILLI_OR_MEGA[lower]}, milli or mega. '
            f"Write {_MILLI_OR_MEGA[lower].split()[0]} for milli, or use another unit."
        )
    return _by_lower_case().get(lower, unit) + qualifier


def _is_milli(word: str, words: list[str]) -> bool:
    if word.startswith("MMOL"):
        return True
    if any(each[0].islower() for each in words):
        return False  # whoever typed Mg/min had small letters to hand
    others = {re.sub("cat(alyst)?$", "", each.lower()) for each in words if each != word}
    return bool(others & _BENCH_SCALE)


@cache
def _by_lower_case() -> dict[str, str]:
    # Small letters sort last, so they are what is kept: mol, and not MOL.
    return {name.lower(): name for name in sorted(unit_names()) if name.lower() not in _NOT_UNITS}
