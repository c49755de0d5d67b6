"""A column's header, taken apart into its name, its unit and any power of ten."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from levtool.readers.glossary import role_of, symbol_role
from levtool.units.numbers import plain
from levtool.units.quantity import RateUnit
from levtool.units.unit import Unit, as_unit

_CONDITION = re.compile(
    r"(?:\b(?:at|bei|T ?=) ?|@ ?|(?<![\w^.+-]))\d+(?:[.,]\d+)? ?"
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


@dataclass(frozen=True)
class Header:
    """`factor` turns a cell into a value in `unit`.

    `stray` is text that looks like a unit but is not understood.
    """

    text: str = ""
    role: str | None = None
    unit: Unit | None = None
    percent: bool = False
    name_factor: float = 1.0
    unit_factor: float = 1.0
    stray: str | None = None
    level: float | None = None  # of confidence, as in "± (95%)"

    @property
    def factor(self) -> float:
        return self.unit_factor / self.name_factor

    @property
    def is_of_a(self) -> bool:
        """Whether a concentration or rate is that of A, and not plainly of another species."""
        return not re.search(
            r"^\W*(?:[Ccr]'?_?\{?[B-Z]\b|\[[B-Z]\])|(?i:produ[ck]t)|\bof [B-Z]\b", plain(self.text)
        )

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
    rest = re.sub(r"\\[dt]?frac\{((?:[^{}]|\{[^{}]*\})*)\}", r"\1/", plain(text[:200]).lstrip("'"))
    rest = re.sub(r"\\(?:mathrm|text|rm|left|right)\b|\$", "", rest.replace("\\times", "×"))
    rest = re.sub(r"\^\{?\\prime\}?", "'", rest)
    rest = _LOST_POWER.sub(r"10^\1", rest)
    level = _LEVEL.search(rest)
    rest = _LEVEL.sub(" ", rest)
    rest, percent = _PERCENT.subn(" ", _CONDITION.sub(" ", rest))
    rest = re.sub(r"[,;]? *([)\]])", r"\1", re.sub(r"([(\[])[,; ]*", r"\1", rest))
    rest = " ".join(re.sub(r"\(\)|\[\]", " ", rest).split()).rstrip(",;/ ") if rest.strip() else ""

    unit, unit_factor, name = None, 1.0, rest
    for start, end in _unit_spans(rest):
        found, factor = scaled_unit(rest[start:end])
        kind = kind_of_unit(found)
        # "-rA × 10³ mol/L/s" has its factor on the quantity; a bracket or a slash gives it to the unit.
        loose = factor != 1 and rest[start] not in "([" and not re.search(r"(?:[/,]|\bin) ?$", rest[:start])
        outside = factor != 1 and rest[start] in "([" and rest[end - 1] not in ")]"
        if kind and (start or kind in ("rate", "inverse")) and not loose and not outside:
            unit, unit_factor, name = found, factor, f"{rest[:start].rstrip('/, _')} {rest[end:]}".strip()
            break

    name_factor, stray = 1.0, None
    if (power := _factor(name)) is not None:
        span, name_factor = power
        if (
            name_factor < 1
            and re.search(r"[(\[] ?$", name[: span.start()])
            and name[span.end() :][:1] in ")]"
        ):
            stray = span[0].strip()  # (×10^-3) on its own is written with both meanings
        if span["sign"] == "/":
            name_factor = 1 / name_factor
        name = re.sub(r"\( *\)|\[ *\]", "", f"{name[: span.start()]} {name[span.end() :]}").strip()
    name, leftover = _without_leftovers(name, unit is not None)
    if factor_left := re.search(r"(?:[×*]|(?<![A-Za-z])x) ?\d[\d.,]*", name):
        leftover = leftover or factor_left[0]
    role = role_of(name, kind_of_unit(unit) or ("percent" if percent else None))
    role = None if role == "x" and _COMPOSITION.search(text) else role
    return Header(
        text,
        role,
        unit,
        bool(percent),
        name_factor,
        unit_factor,
        stray or leftover,
        float(level[1]) / 100 if level else None,
    )


def scaled_unit(text: str) -> tuple[Unit | None, float]:
    """A unit that may carry a power of ten, as in `10^-3 mol/L/s`."""
    text = plain(text)
    if (power := _factor(text, in_unit=True)) is None:
        return as_unit(text) or as_unit(text.replace("_", " ")), 1.0
    span, factor = power
    if span["sign"] == "/" or ("/" in text[: span.start()] and re.search(r"[A-Za-z]", text[span.end() :])):
        return None, 1.0  # per 100 mL and the like
    rest = f"{text[: span.start()]} {text[span.end() :]}"
    return None if re.search(r"[(\[] *[)\]]", rest) else as_unit(rest), factor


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
            and re.search(r"/|\^|[a-zL]-\d|mol\b|^per$", word)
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
