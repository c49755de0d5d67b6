"""A column's header, taken apart into its name, its unit and any power of ten."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from levtool.readers.tables.derived import Change, change_in, reciprocal_role
from levtool.readers.tables.glossary import SUBSTRATE, role_of, symbol_role
from levtool.readers.tables.header_units import (
    POWER_OF_TEN,
    kind_of_unit,
    lone_time_unit,
    split_off_factor,
    split_off_unit,
    split_off_unknown_unit,
    without_labels,
)
from levtool.units.numbers import plain
from levtool.units.unit import Unit, as_unit

_LONGEST_HEADER = 200  # characters
# The conditions of a run, whose unit is not the column's: "at 300 K", "@ 2 bar".
_CONDITION = re.compile(
    r"(?:\b(?:[Aa]t|AT|bei|T ?=) ?|@ ?|(?<![\w^.+-]))\d+(?:[.,]\d+)? ?"
    r"(?:K|° ?[CF]|deg ?[CF]|C|atm|bar|kPa|rpm)\b(?! ?[/^])"
)
# A spreadsheet's raised digit is only a font, so "× 10³" arrives as "× 103".
_LOST_POWER = re.compile(
    r"(?:(?<=[×*x])|(?<=[×*x] )|(?:^|(?<=[(\[]))(?=\d+ ?[-(*×A-Za-z]))10([1-9])(?![\d.,^%])"
)
_COMPOSITION = re.compile(r"(?i)(?:mol\w*|mass|weight)[ .-]*fra[ck]")  # "x (mole fraction)" is no conversion
_CONFIDENCE = re.compile(r"(?<![\d.])(9\d(?:\.\d)?|68) ?%")  # the 95% of "± (95%)"
_PERCENT = re.compile(r"(?i)\\?%|\b(?:per ?cent(?:age)?|pct|prozent)\b|_(?:pct|percent)\b")
# A factor that is no power of ten, as in "rate × 60".
_OTHER_FACTOR = re.compile(r"(?:[×*]|(?<![A-Za-z])x) ?\d[\d.,]*")
# What is left of a unit in a name such as rate_mol_L_week.
_AFTER_UNDERSCORE = re.compile(r"(?i)(?<=_)[kmun]?mol(?:es?)?_.*")
# "C_B", "rP", "[B]", "product", "rate of B".
_OTHER_SPECIES = re.compile(
    r"^\W*(?:[CcrR]'?_?\{?[B-Z](?:\b|[0f]\b|_)|\[[B-Z]\])|(?i:produ[ck]t)|\b(?i:of) [B-Z]\b"
)
_CONCENTRATION_SYMBOL = re.compile(r"(?:C_?\{?[A-Za-z]\}?|\[\w+\])$")  # "C_B", "[NaOH]"
# Elsewhere the word is no unit: "molar flow", "conversion (molar)".
_MOLAR = re.compile(r"(?i)^((?:c_?[a-z]?0?|\[\w+\]0?|[ck]on[cz]\w*\.?) ?)[(\[]mola(?:r|re|ire|rity)[)\]]")
_TEMPERATURE = re.compile(r"T\b|(?i:temp(?:\b|erat|érat))")
_GIVES_THE_RATE = ("rate", "inverse", "levenspiel")


@dataclass(frozen=True)
class Header:
    """What a header says about its column."""

    text: str = ""
    role: str | None = None  # which quantity it is; the glossary lists the roles
    unit: Unit | None = None
    percent: bool = False
    name_factor: float = 1.0  # 1000 in "-rA × 10³ (mol/L/s)"
    unit_factor: float = 1.0  # 0.001 in "-rA (10⁻³ mol/L/s)"
    unknown_unit: str | None = None  # text that looks like a unit or a factor, but is not understood
    confidence: float | None = None  # 0.95 in "± (95%)"
    change: Change | None = None  # set if it is a function of a quantity, such as its logarithm
    substrate: bool = False  # named only as S
    name: str = ""  # what is left without the unit, any factor and any condition

    @property
    def factor(self) -> float:
        """What turns a cell into a value in `unit`."""
        return self.unit_factor / self.name_factor

    @property
    def is_of_a(self) -> bool:
        """Whether a concentration or rate is that of A, and not plainly of another species."""
        return self.substrate or not _OTHER_SPECIES.search(plain(self.text))

    @property
    def may_be_concentration(self) -> bool:
        """Whether its unit or its symbol is that of a concentration, of whatever species."""
        if self.unit:
            return self.unit.kind in ("concentration", "density")
        return self.substrate or bool(_CONCENTRATION_SYMBOL.match(plain(self.text)))

    @property
    def is_temperature(self) -> bool:
        return self.role is None and bool(_TEMPERATURE.match(self.text))


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """Take a header apart. Everything else is taken off it in turn, and the name that is left has the role.

    >>> header = parse_header("−rₐ × 10³ / mol L⁻¹ s⁻¹")
    >>> header.role, str(header.unit), header.factor
    ('rate', 'mol/L/s', 0.001)
    """
    rest = _without_latex(plain(text[:_LONGEST_HEADER]).lstrip("'"))
    rest = _LOST_POWER.sub(r"10^\1", rest)

    confidence = None
    if found := _CONFIDENCE.search(rest):
        confidence = float(found[1]) / 100
    rest = _CONFIDENCE.sub(" ", rest)
    rest = _CONDITION.sub(" ", rest)
    percent = bool(_PERCENT.search(rest))
    rest = _tidied(_PERCENT.sub(" ", rest))

    if time_unit := lone_time_unit(rest):
        return Header(text, "time", time_unit)
    rest = _tidied(without_labels(rest))
    rest = _MOLAR.sub(r"\1(M)", rest)

    name, unit, unit_factor = split_off_unit(rest)
    name, name_factor, unclear_factor = split_off_factor(name)
    bare_name, unknown_unit = split_off_unknown_unit(name, has_unit=unit is not None)
    if not unknown_unit and (found := _OTHER_FACTOR.search(bare_name) or _AFTER_UNDERSCORE.search(bare_name)):
        unknown_unit = found[0]

    unit_kind = kind_of_unit(unit)
    if percent and not unit_kind:
        unit_kind = "percent"
    role, change = _role_and_change(name, role_of(bare_name, unit_kind), unit_kind)
    if role in _GIVES_THE_RATE and reciprocal_role(name) and not reciprocal_role(bare_name):
        unknown_unit = None  # it was part of the name, as in "rate (inverse)"
    if role == "x" and _COMPOSITION.search(text):
        role = None
    return Header(
        text=text,
        role=role,
        unit=unit,
        percent=percent,
        name_factor=name_factor,
        unit_factor=unit_factor,
        unknown_unit=unclear_factor or unknown_unit,
        confidence=confidence,
        change=change,
        substrate=role == "ca" and bool(SUBSTRATE.fullmatch(bare_name)),
        name=name,
    )


def _without_latex(text: str) -> str:
    text = re.sub(r"\\[dt]?frac\{((?:[^{}]|\{[^{}]*\})*)\}", r"\1/", text)  # \frac{a}{b} is a/{b}
    text = text.replace("\\times", "×")
    text = re.sub(r"\\(?:mathrm|text|rm|left|right)\b|\$", "", text)
    return re.sub(r"\^\{?\\prime\}?", "'", text)


def _tidied(text: str) -> str:
    """The text without the commas, brackets and spaces that are left when parts are taken out of it."""
    text = re.sub(r"([(\[])[,; ]*", r"\1", text)
    text = re.sub(r"[,;]? *([)\]])", r"\1", text)
    text = re.sub(r"\(\)|\[\]", " ", text)
    return " ".join(text.split()).rstrip(",;/ ")


def _role_and_change(name: str, role: str | None, unit_kind: str | None) -> tuple[str | None, Change | None]:
    """The role, in the light of any words that change the quantity, and the change if it is not read."""
    if role in ("sd", "shared") or unit_kind in ("molar flow", "mass flow", "volumetric flow"):
        return role, None
    role = reciprocal_role(name) or role
    change = change_in(name)
    if change is None:
        return role, None
    if change.is_reciprocal and unit_kind == "inverse":
        return "inverse", None
    if change.is_reciprocal and unit_kind in ("volume", "mass") and re.search(r"(?i)levenspiel|^f_?a", name):
        return "levenspiel", None
    if change.linear and unit_kind in ("rate", "inverse", "concentration", "density"):
        return role, None  # a rate that is normalised by the catalyst's mass still has a rate's unit
    if role in (*_GIVES_THE_RATE, "x") or (role == "ca" and not change.linear):
        return None, change
    return role, change


def joined(lines: Sequence[str]) -> str:
    """One header from the lines above a column. A line below the first that is a unit gets brackets.

    >>> joined(["Rate", "mol/L/s"]), joined(["X", "(-)"])
    ('Rate (mol/L/s)', 'X')
    """
    lines = [" ".join(line.split()) for line in lines if line.strip() and plain(line).strip("-[]() ")]
    parts = lines[:1]
    for line in lines[1:]:
        needs_brackets = _looks_like_unit(line)
        if symbol_role(parts[-1]) == "fa0" and symbol_role(plain(line)) == "rate":
            line = "/" + line  # a fraction, set on two lines
        if needs_brackets and line[0] not in "([":
            line = f"({line})"
        parts.append(line)
    return " ".join(parts)


def _looks_like_unit(line: str) -> bool:
    without_factor = POWER_OF_TEN.sub(" ", plain(line)).strip()
    if kind_of_unit(as_unit(without_factor)) or lone_time_unit(without_factor):
        return True
    return "/" in line and not line.startswith("/") and not symbol_role(plain(line))


def header_words(line: str) -> list[str]:
    """The headers in a line that has only single spaces between them.

    >>> header_words("X -rA (mol/L/s) T")
    ['X', '-rA (mol/L/s)', 'T']
    """
    headers: list[str] = []
    # Spaces inside quotes or brackets do not end a word.
    for word in re.findall(r'"[^"]*"|(?:\([^)]*\)|\[[^\]]*\]|\S)+', line):
        if headers and not word.startswith('"') and _continues(headers[-1], plain(word)):
            headers[-1] += " " + word
        else:
            headers.append(word.strip('"'))
    return headers


def _continues(header: str, word: str) -> bool:
    """Whether a word is a unit, a factor or a bracket that belongs to the header before it."""
    if header.endswith("/") or re.match(r"[\[/×%*]|x?10\b|x$", word):
        return True
    if symbol_role(word):
        return False
    return word.startswith("(") or as_unit(word.removesuffix("/")) is not None
