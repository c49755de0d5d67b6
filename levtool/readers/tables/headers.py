"""A column's header, taken apart into its name, its unit and any power of ten."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from levtool.readers.tables.derived import Change, change_in, reciprocal_role
from levtool.readers.tables.glossary import SUBSTRATE, role_of, symbol_role
from levtool.units.numbers import plain
from levtool.units.quantity import RateUnit
from levtool.units.unit import Unit, as_unit

_CONDITION = re.compile(
    r"(?:\b(?:[Aa]t|AT|bei|T ?=) ?|@ ?|(?<![\w^.+-]))\d+(?:[.,]\d+)? ?"
    r"(?:K|° ?[CF]|deg ?[CF]|C|atm|bar|kPa|rpm)\b(?! ?[/^])"
)
_FACTOR = re.compile(
    r"(?P<sign>(?<![A-Za-z])[xX]|(?<=rA)x|[×*/])? ?"
    r"(?:(?<![\d.^])(?:10 ?(?:\^|\*\*) ?[({]?(?P<power>[-+]?\d{1,2})"
    r"(?:(?<=[({]..)[)}]|(?<=[({].)[)}]|(?<=[({]...)[)}])?"
    r"|1?(?<![A-Za-z])[eE](?P<e>[-+]?\d{1,2})\b|10(?P<minus>-\d{1,2})\b)|(?<![\d.^])(?<![A-Za-wyz])(?P<ten>10+)\b(?![.,]\d))"
    r" ?(?:[*×]|x(?= ))?"
)
# A spreadsheet's raised digit is only a font, so "× 10³" arrives as "× 103".
_LOST_POWER = re.compile(
    r"(?:(?<=[×*x])|(?<=[×*x] )|(?:^|(?<=[(\[]))(?=\d+ ?[-(*×A-Za-z]))10([1-9])(?![\d.,^%])"
)
_COMPOSITION = re.compile(r"(?i)(?:mol\w*|mass|weight)[ .-]*fra[ck]")  # an x that is no conversion
_LEVEL = re.compile(r"(?<![\d.])(9\d(?:\.\d)?|68) ?%")
_PERCENT = re.compile(r"(?i)\\?%|\b(?:per ?cent(?:age)?|pct|prozent)\b|_(?:pct|percent)\b")
_QUALIFIER = re.compile(
    r"(?i)[-1 ]*|(?:measured|exp|calc|obs|av[ge]|mean|fit|model|raw|net|frac|dimensionless|unitless|no units?"
    r"|a\.u|arb|run|trial|rep|set|in|out|exit|feed)[\w. ]*|\d+|[A-Za-z]|mol/mol"
)
_PREFIX = re.compile(r"(?i)\b(?:micro|milli|kilo|nano|mega|thousands?|millions?)\b|(?-i:(?<=\s)[kmuμn]$)")
# What is left of a unit in a name such as rate_mol_L_week.
_AFTER_UNDERSCORE = re.compile(r"(?i)(?<=_)[kmun]?mol(?:es?)?_.*")
_OF_THE_RATE = ("rate", "inverse", "levenspiel")


@dataclass(frozen=True)
class Header:
    """`factor` turns a cell into a value in `unit`.

    `stray` is text that looks like a unit but is not understood. `change` is set when the column holds a
    function of a quantity, such as its logarithm.
    """

    text: str = ""
    role: str | None = None
    unit: Unit | None = None
    percent: bool = False
    name_factor: float = 1.0
    unit_factor: float = 1.0
    stray: str | None = None
    level: float | None = None  # of confidence, as in "± (95%)"
    change: Change | None = None
    substrate: bool = False  # named only as S

    @property
    def factor(self) -> float:
        return self.unit_factor / self.name_factor

    @property
    def is_of_a(self) -> bool:
        """Whether a concentration or rate is that of A, and not plainly of another species."""
        other = r"^\W*(?:[CcrR]'?_?\{?[B-Z]\b|\[[B-Z]\])|(?i:produ[ck]t)|\b(?i:of) [B-Z]\b"
        return self.substrate or not re.search(other, plain(self.text))

    @property
    def may_be_concentration(self) -> bool:
        """Whether its unit or its symbol is that of a concentration, of whatever species."""
        if self.unit:
            return self.unit.kind in ("concentration", "density")
        return self.substrate or bool(re.match(r"(?:C_?\{?[A-Za-z]\}?|\[\w+\])$", plain(self.text)))

    @property
    def is_temperature(self) -> bool:
        named = re.match(r"T\b|(?i:temp(?:\b|erat|érat))", self.text)
        return bool(named) and self.role is None


def kind_of_unit(unit: Unit | None) -> str | None:
    if unit is None:
        return None
    if RateUnit.of(unit):
        return "rate"
    return "inverse" if RateUnit.of(unit**-1) else unit.kind if unit.kind != "length" else None


def joined(lines: Sequence[str]) -> str:
    """One header from the lines of a column's head. A line below the first that is a unit gets brackets."""
    lines = [" ".join(line.split()) for line in lines if line.strip() and plain(line).strip("-[]() ")]
    parts = lines[:1]
    for line in lines[1:]:
        bare = _FACTOR.sub(" ", plain(line)).strip()
        is_unit = kind_of_unit(as_unit(bare)) or (
            "/" in line and not symbol_role(plain(line)) and line[0] != "/"
        )
        if symbol_role(parts[-1]) == "fa0" and symbol_role(plain(line)) == "rate":
            line = "/" + line  # a fraction, set on two lines
        parts.append(f"({line})" if is_unit and line[0] not in "([" else line)
    return " ".join(parts)


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """Take a header apart.

    >>> header = parse_header("−rₐ × 10³ / mol L⁻¹ s⁻¹")
    >>> header.role, str(header.unit), header.factor
    ('rate', 'mol/L/s', 0.001)
    """
    rest = _LOST_POWER.sub(r"10^\1", _without_latex(plain(text[:200]).lstrip("'")))
    level = _LEVEL.search(rest)
    rest = _LEVEL.sub(" ", rest)
    rest, percent = _PERCENT.subn(" ", _CONDITION.sub(" ", rest))
    rest = re.sub(r"[,;]? *([)\]])", r"\1", re.sub(r"([(\[])[,; ]*", r"\1", rest))
    rest = " ".join(re.sub(r"\(\)|\[\]", " ", rest).split()).rstrip(",;/ ") if rest.strip() else ""

    name, unit, unit_factor = _without_unit(rest)
    name, name_factor, unclear_factor = _without_factor(name)
    unit_kind = kind_of_unit(unit) or ("percent" if percent else None)
    bare_name, leftover = _without_leftovers(name, unit is not None)
    if factor_left := re.search(r"(?:[×*]|(?<![A-Za-z])x) ?\d[\d.,]*", bare_name):
        leftover = leftover or factor_left[0]
    if underscored := _AFTER_UNDERSCORE.search(bare_name):
        leftover = leftover or underscored[0]
    role, change = _meaning(name, role_of(bare_name, unit_kind), unit_kind)
    if role in _OF_THE_RATE and reciprocal_role(name) and not reciprocal_role(bare_name):
        leftover = None  # it was part of the name, as in "rate (inverse)"
    if role == "x" and _COMPOSITION.search(text):
        role = None
    return Header(
        text,
        role,
        unit,
        bool(percent),
        name_factor,
        unit_factor,
        unclear_factor or leftover,
        float(level[1]) / 100 if level else None,
        change,
        role == "ca" and bool(SUBSTRATE.fullmatch(bare_name)),
    )


def _without_latex(text: str) -> str:
    text = re.sub(r"\\[dt]?frac\{((?:[^{}]|\{[^{}]*\})*)\}", r"\1/", text)
    text = re.sub(r"\\(?:mathrm|text|rm|left|right)\b|\$", "", text.replace("\\times", "×"))
    return re.sub(r"\^\{?\\prime\}?", "'", text)


def _without_unit(text: str) -> tuple[str, Unit | None, float]:
    """The name, its unit, and the power of ten in that unit."""
    for start, end in _unit_spans(text):
        if start == 0 and re.match(r"S(?![A-Za-z])", text):
            continue  # S/mM is a substrate's concentration, and not seconds per millimolar
        unit, factor = scaled_unit(text[start:end])
        kind = kind_of_unit(unit)
        if text[start:end].strip("()[]") in ("S", "H") and role_of(text[:start].strip(), kind) != "time":
            continue  # a species, as in "Conc (S)"
        # "-rA × 10³ mol/L/s" has its factor on the quantity; a bracket or a slash gives it to the unit.
        loose = (
            factor != 1 and text[start] not in "([" and not re.search(r"(?i)(?:[/,]|\bin) ?$", text[:start])
        )
        outside = factor != 1 and text[start] in "([" and text[end - 1] not in ")]"
        if kind and (start or kind in ("rate", "inverse")) and not loose and not outside:
            return f"{text[:start].rstrip('/, _')} {text[end:]}".strip(), unit, factor
    return text, None, 1.0


def _without_factor(name: str) -> tuple[str, float, str | None]:
    """The name, the power of ten that multiplies it, and that factor's text if its sense is unclear."""
    if (power := _factor(name)) is None:
        return name, 1.0, None
    span, factor = power
    before, after = name[: span.start()], name[span.end() :]
    # (×10^-3) on its own is written with both meanings.
    unclear = factor < 1 and re.search(r"[(\[] ?$", before) and after[:1] in ")]"
    unclear = unclear or (before.endswith("_") and not span["sign"])  # and so is rate_1e-3
    if span["sign"] == "/":
        factor = 1 / factor
    name = re.sub(r"\( *\)|\[ *\]", "", f"{before} {after}").strip()
    return name, factor, span[0].strip() if unclear else None


def _meaning(name: str, role: str | None, unit_kind: str | None) -> tuple[str | None, Change | None]:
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
    if role in (*_OF_THE_RATE, "x") or (role == "ca" and not change.linear):
        return None, change
    return role, change


def scaled_unit(text: str) -> tuple[Unit | None, float]:
    """A unit that may carry a power of ten, as in `10^-3 mol/L/s`."""
    text = plain(text)
    if (power := _factor(text, in_unit=True)) is None:
        return _underscored_unit(text) or as_unit(text) or as_unit(text.replace("_", " ")), 1.0
    span, factor = power
    if span["sign"] == "/" or ("/" in text[: span.start()] and re.search(r"[A-Za-z]", text[span.end() :])):
        return None, 1.0  # per 100 mL and the like
    rest = f"{text[: span.start()]} {text[span.end() :]}"
    return None if re.search(r"[(\[] *[)\]]", rest) else as_unit(rest), factor


def _underscored_unit(text: str) -> Unit | None:
    """A unit such as mol_L_s. The line goes where it makes the unit of a quantity that tables hold."""
    text = re.sub(r"(?i)(?<![a-z])(lb|kg|g)_(mol)(?=_.+_)", r"\1\2", text.strip("()[]"))
    words = re.sub(r"(?i)_(?:cat|catalyst)(?![a-z])", "", text).split("_")
    if not 2 <= len(words) <= 3 or not all(re.fullmatch(r"[^\W\d]+\^?\d?", word) for word in words):
        return None
    for line in range(1, len(words)):
        unit = as_unit("/".join(["*".join(words[:line]), *words[line:]]))
        if kind_of_unit(unit):
            return unit
    return None


def header_words(line: str) -> list[str]:
    """The headers in a line that has only single spaces between them."""
    words: list[str] = []
    for word in re.findall(r'"[^"]*"|(?:\([^)]*\)|\[[^\]]*\]|\S)+', line):
        text = plain(word)
        follows = re.match(r"[\[/×%*]|x?10\b|x$(?<!^)", text) or (text[:1] == "(" and not symbol_role(text))
        unit_like = as_unit(text.removesuffix("/")) and not symbol_role(text)
        if words and word[0] != '"' and (follows or unit_like or words[-1].endswith("/")):
            words[-1] += " " + word
        else:
            words.append(word.strip('"'))
    return words


def _factor(text: str, in_unit: bool = False) -> tuple[re.Match[str], float] | None:
    for found in _FACTOR.finditer(text):
        # A bare 10 or 100 is more often the number of a run than a factor.
        marked = (
            found["sign"] or found[0][-1] in "*×x" or in_unit or (found.start() == 0 and found["ten"] != "10")
        )
        if found["ten"] and marked:
            return found, float(found["ten"])
        if not found["ten"]:
            return found, 10.0 ** int(found["power"] or found["e"] or found["minus"])
    return None


def _unit_spans(text: str) -> Iterator[tuple[int, int]]:
    """Where a unit could be: from a break outside brackets to the end or to a later break, longest first."""
    starts, ends, depth = [], [len(text)], 0
    for k, char in enumerate(text):
        if depth == 0 and char != " " and (k == 0 or char in "([" or text[k - 1] in " ,/_=)]"):
            starts.append(k)
        depth += (char in "([{") - (char in ")]}")
        if depth == 0 and (char in ")]" or text[k + 1 : k + 2] in (" ", ",")):
            ends.append(k + 1)
    spans = {(start, end) for start in starts[-12:] for end in ends if start < end and text[start] != "/"}
    yield from sorted(spans, key=lambda span: (span[0] - span[1], span[0]))


def _without_leftovers(name: str, has_unit: bool) -> tuple[str, str | None]:
    """The name without its remarks in brackets, and whatever in it still looks like a unit."""
    stray = None
    if symbol_role(name) and not re.search(r"\w +\w", name):
        return name, None
    for group in re.finditer(r"(?<![/\s]) *[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]", name):
        if group.start() and not symbol_role(group[1]) and role_of(group[1], None) != "sd":
            name = name.replace(group[0], " ")
            if not _QUALIFIER.fullmatch(group[1]) and (not has_unit or re.search(r"/|\^|\bper\b", group[1])):
                stray = group[1]
    words = re.sub(r"\s*/\s*", "/", name.replace("+/-", "±")).split()
    for k, word in enumerate(words):
        if (
            not symbol_role(word)
            and re.search(r"/|\^|[a-zL]-\d|(?i:mol\b|^per$)", word)
            and not word.startswith("1/")
        ):
            head, slash, tail = word.partition("/")
            first = slash and (k == 0 or symbol_role(head)) and not re.search("mol", head)
            if first and symbol_role(tail):
                continue  # a ratio of two quantities
            kept = [*words[:k], head] if first else words[:k]
            return " ".join(kept) or name, " ".join([tail if first else word, *words[k + 1 :]])
    prefix = _PREFIX.search(name) if has_unit else None
    return name.strip(), stray or (prefix[0] if prefix else None)
