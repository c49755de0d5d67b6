"""Whose concentration a column of runs holds, and whether it is the feed's or the outlet's."""

import re
from enum import Enum, auto
from typing import NamedTuple

from levtool.readers.tables import places
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.headers import Header
from levtool.units.numbers import plain
from levtool.units.words import without_accents


class Place(Enum):
    FEED = auto()
    OUTLET = auto()  # or in a batch, at the row's time
    EITHER = auto()  # C_Af is the feed's in Rawlings and Ekerdt, and the final one in Levenspiel


class Concentration(NamedTuple):
    species: str  # "A", "B" or "naoh"; empty if the header names none
    place: Place

    @property
    def is_of_a(self) -> bool:
        return self.species in ("", "A")

    @property
    def is_of_another(self) -> bool:
        """A name such as NaOH may be that of A, and so may the S of a substrate."""
        return len(self.species) == 1 and self.species not in "AS"


_FEED_WORDS = re.compile(rf"{places.FEED}|{places.INLET}|\b(?:at )?t ?= ?0\b|\bin\W*$")
_OUTLET_WORDS = re.compile(places.OUTLET)
_FILLERS = re.compile(r"\b(?:[ck]on[cz]\w*|of|de|von|di|van|the|at|in)\b|концентрация|浓度|濃度|농도")
_SUFFIXES = dict.fromkeys(("0", "o", "in", "feed", "inlet", "init", "ini", "ein"), Place.FEED)
_SUFFIXES |= dict.fromkeys(("f", "i"), Place.EITHER)
_SUFFIXES |= dict.fromkeys(("", "t", "out", "outlet", "exit", "aus"), Place.OUTLET)
_SUFFIX = f"(?P<suffix>{'|'.join(_SUFFIXES)})"
# Tried in this order on a name without its words and spaces: C0, [B]0, CB0, B0 and NaOH0.
_SYMBOLS = (
    re.compile(rf"(?P<species>)c{_SUFFIX}"),
    re.compile(rf"\[(?P<species>[^\]]+)\]{_SUFFIX}"),
    re.compile(rf"c(?P<species>[a-z]){_SUFFIX}"),
    re.compile(r"(?P<species>[a-z])(?P<suffix>0|in|out|feed|)"),
    re.compile(r"(?P<species>.*?)(?P<suffix>(?<=[^\W\d])0|)"),
)
_LOOKS_LIKE_ONE = re.compile(
    r"C_?\{?[A-Z](?![A-Za-z]{6})|[Cc][ab_]?[0fi]?\b|\[\w+\]|[AB]_?0$"
)  # without a unit


def concentrations_in(block: Block) -> dict[int, Concentration]:
    """Each column that holds a concentration. A bare C names no species, unless it stands beside A."""
    names = {header.name for header in block.headers.values() if _has_no_other_unit(header)}
    lettered = {"A", "B"} <= names or any(each.name == "A" and each.unit for each in _with_units(block))
    found = {}
    for index, header in block.headers.items():
        if lettered and re.fullmatch("[A-E]", header.name) and _has_no_other_unit(header):
            found[index] = Concentration(header.name, Place.OUTLET)
        elif _is_a_concentration(header):
            found[index] = concentration_named(header)
    return found


def _with_units(block: Block) -> list[Header]:
    return [header for header in block.headers.values() if header.unit and header.may_be_concentration]


def _has_no_other_unit(header: Header) -> bool:
    return header.unit is None or header.may_be_concentration


def _is_a_concentration(header: Header) -> bool:
    if header.role in ("ca", "ca0"):
        return True
    if header.role is not None or header.change is not None:
        return False
    if header.unit:
        return header.may_be_concentration
    if not _LOOKS_LIKE_ONE.match(header.name):
        return False
    return len(concentration_named(header).species) <= 1 or header.name.startswith("[")


def concentration_named(header: Header) -> Concentration:
    """What a header says of its concentration.

    >>> from levtool.readers.tables.headers import parse_header
    >>> concentration_named(parse_header("Inlet conc. of B (mol/L)"))
    Concentration(species='B', place=<Place.FEED: 1>)
    """
    if header.name == "CO":
        return Concentration("co", Place.OUTLET)
    words = without_accents(re.sub(r"[_{},.\\-]", " ", header.name))
    if re.search(r"(?i) in [^(\[/]", plain(header.text)):
        words = re.sub(r" in\W*$", "", words)  # "CA in mol/L"
    place = None
    for pattern, named_place in ((_FEED_WORDS, Place.FEED), (_OUTLET_WORDS, Place.OUTLET)):
        if pattern.search(words):
            words, place = pattern.sub(" ", words), place or named_place
    words = re.sub(r"[()]", " ", _FILLERS.sub(" ", words)).strip()
    key = re.sub(r"^c (?=\w{2})(?!" + _SUFFIX + "$)", "", words).replace(" ", "")  # the C of C_NaOH

    symbol = next(found for pattern in _SYMBOLS if (found := pattern.fullmatch(key)))
    species = symbol["species"]
    if len(species) == 1:
        species = species.upper()
    return Concentration(species, place or _SUFFIXES[symbol["suffix"]])
