"""The unit and the power of ten in a header, as in `-rA × 10³ (mol/L/s)` or `rate_mol_L_s`."""

import re

from levtool.readers.tables.glossary import role_of, symbol_role
from levtool.units.numbers import plain
from levtool.units.quantity import RateUnit
from levtool.units.unit import Unit, as_unit

POWER_OF_TEN = re.compile(
    r"""
    (?P<sign> (?<![A-Za-z])[xX] | (?<=rA)x | [×*/] )? [ ]?
    (?:
        (?<![\d.^])
        (?:
            10 [ ]? (?:\^|\*\*) [ ]? [({]? (?P<power>[-+]?\d{1,2})               # 10^3, 10**-3, 10^(-3
            (?: (?<=[({]..)[)}] | (?<=[({].)[)}] | (?<=[({]...)[)}] )?           # and its closing bracket
          | 1? (?<![A-Za-z]) [eE] (?P<e>[-+]?\d{1,2}) \b                         # 1e-3, E3
          | 10 (?P<minus>-\d{1,2}) \b                                            # 10-3, once a superscript
        )
      | (?<![\d.^]) (?<![A-Za-wyz]) (?P<ten>10+) \b (?![.,]\d)                   # 1000
    )
    [ ]? (?: [*×] | x(?=[ ]) )?
    """,
    re.VERBOSE,
)
_EMPTY_BRACKETS = re.compile(r"\( *\)|\[ *\]")
# A bracket after a name, which may hold one more pair: the "(mol/(L s))" of "rate (mol/(L s))".
_BRACKET = re.compile(r"(?<![/\s]) *[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
# What a bracket may hold that is no unit: "X (-)", "rate (measured)", "rate (run 2)".
_QUALIFIER = re.compile(
    r"(?i)[-1 ]*|(?:measured|exp|calc|obs|av[ge]|mean|fit|model|raw|net|frac|dimensionless|unitless|no units?"
    r"|a\.u|arb|run|trial|rep|set|in|out|exit|feed)[\w. ]*|\d+|[A-Za-z]|mol/mol"
)
# A word that looks like part of a unit: "mol/L/fortnight", "dm^3", "s-1", "per".
_PART_OF_A_UNIT = re.compile(r"/|\^|[a-zL]-\d|(?i:mol\b|^per$)")
# A prefix that has come apart from its unit, and would be lost: "rate milli mol/L/s".
_PREFIX = re.compile(r"(?i)\b(?:micro|milli|kilo|nano|mega|thousands?|millions?)\b|(?-i:(?<=\s)[kmuμn]$)")
_VALUE_WITH_UNIT = re.compile(
    r"(?<![^\s(\[=_])(?P<number>\d+(?:[.,]\d+)?) ?(?P<unit>[^\W\d_][^\s()\[\],;]*)"
)  # the 40 uM of "Abs 40 uM"
# A species, a standard deviation, and words that mean "time" as well as "hours".
_NO_LONE_UNITS = ("S", "H", "Std", "mn", "時間", "시간", "timer", "Timer")
_MOST_STARTS = 12  # of the places where a unit could begin, counted from the end


def kind_of_unit(unit: Unit | None) -> str | None:
    """The unit's kind, or "rate" or "inverse"; None for a unit that no column of ours has."""
    if unit is None:
        return None
    if RateUnit.of(unit):
        return "rate"
    if RateUnit.of(unit**-1):
        return "inverse"
    if unit.kind == "length":
        return None  # a lone m is more likely a symbol
    return unit.kind


def split_off_unit(text: str) -> tuple[str, Unit | None, float]:
    """A header's name, its unit, and the power of ten in that unit.

    >>> name, unit, factor = split_off_unit("rate (10^-3 mol/L/s)")
    >>> name, str(unit), factor
    ('rate', 'mol/L/s', 0.001)
    """
    for start, end in _possible_unit_spans(text):
        before, candidate, after = text[:start], text[start:end], text[end:]
        if not before and re.match(r"S(?![A-Za-z])", text):
            continue  # S/mM is a substrate's concentration, and not seconds per millimolar
        unit, factor = scaled_unit(candidate)
        kind = kind_of_unit(unit)
        if kind is None:
            continue
        if not before and kind not in ("rate", "inverse"):
            continue  # only a rate's unit can stand in for a name
        if candidate.strip("()[]") in ("S", "H") and role_of(before.strip(), kind) != "time":
            continue  # a species, as in "Conc (S)"
        if factor == 1 or _factor_belongs_to_unit(before, candidate):
            return f"{before.rstrip('/, _')} {after}".strip(), unit, factor
    return text, None, 1.0


def lone_time_unit(text: str) -> Unit | None:
    """The unit, if a header is nothing but a unit of time: "s", "(min)", "Stunden"."""
    word = text.strip("()[]. ")
    if not word.isalpha() or word in _NO_LONE_UNITS:
        return None
    unit = as_unit(f"({word})")
    if unit and unit.kind == "time":
        return unit
    return None


def without_labels(text: str) -> str:
    """The header without a value that only tells its column from others, such as a well's concentration.

    >>> without_labels("Abs 40 uM"), without_labels("CA (10^-3 mol/L)")
    ('Abs ', 'CA (10^-3 mol/L)')
    """
    for found in _VALUE_WITH_UNIT.finditer(text):
        before, after = text[: found.start()], text[found.end() :]
        kind = kind_of_unit(as_unit(found["unit"]))
        if kind in (None, "rate", "inverse") or re.search(r"(?:[/×*^]|\bx|\bper)[ (]*$", before):
            continue
        if as_unit(after) and not after.lstrip().startswith(("(", "[")):
            continue  # the unit goes on, as in "2 mol/L s"
        name, own_unit, _ = split_off_unit(f"{before} {after}".strip())
        is_named = own_unit is not None or role_of(name.strip("()[] "), None) is not None
        if kind in ("concentration", "density"):
            is_label = own_unit is not None or not is_named
        else:
            is_label = not is_named and not (before and re.fullmatch("10+", found["number"]))
        if is_label:
            return before + after
    return text


def _factor_belongs_to_unit(before: str, candidate: str) -> bool:
    """In "-rA × 10³ mol/L/s" the factor is on the quantity. A bracket or a slash gives it to the unit."""
    if candidate[0] in "([":
        return candidate[-1] in ")]"
    return bool(re.search(r"(?i)(?:[/,]|\bin) ?$", before))


def _possible_unit_spans(text: str) -> list[tuple[int, int]]:
    """Where a unit could be: from a break outside brackets to the end or to a later break, longest first."""
    starts, ends = [], [len(text)]
    depth = 0  # of brackets
    for position, char in enumerate(text):
        after_break = position == 0 or text[position - 1] in " ,/_=)]"
        if depth == 0 and char != " " and (after_break or char in "(["):
            starts.append(position)
        if char in "([{":
            depth += 1
        elif char in ")]}":
            depth -= 1
        before_break = text[position + 1 : position + 2] in (" ", ",")
        if depth == 0 and (before_break or char in ")]"):
            ends.append(position + 1)
    starts = [start for start in starts[-_MOST_STARTS:] if text[start] != "/"]
    spans = {(start, end) for start in starts for end in ends if start < end}
    return sorted(spans, key=_longest_then_leftmost)


def _longest_then_leftmost(span: tuple[int, int]) -> tuple[int, int]:
    start, end = span
    return -(end - start), start


def scaled_unit(text: str) -> tuple[Unit | None, float]:
    """A unit that may carry a power of ten, as in `10^-3 mol/L/s`, and that power."""
    text = plain(text)
    power = _power_of_ten(text, in_unit=True)
    if power is None:
        unit = _underscored_unit(text) or as_unit(text) or as_unit(text.replace("_", " "))
        return unit, 1.0
    found, factor = power
    before, after = text[: found.start()], text[found.end() :]
    if found["sign"] == "/" or ("/" in before and re.search(r"[A-Za-z]", after)):
        return None, 1.0  # per 100 mL and the like
    rest = f"{before} {after}"
    if re.search(r"[(\[] *[)\]]", rest):
        return None, factor  # the factor had a bracket of its own, so it is no part of the unit
    return as_unit(rest), factor


def _underscored_unit(text: str) -> Unit | None:
    """A unit such as mol_L_s. The fraction bar goes where it makes a unit that tables have."""
    text = text.strip("()[]")
    text = re.sub(r"(?i)(?<![a-z])(lb|kg|g)_(mol)(?=_.+_)", r"\1\2", text)  # lb_mol_ft3_h
    text = re.sub(r"(?i)_(?:cat|catalyst)(?![a-z])", "", text)  # mol_kg_cat_s
    words = text.split("_")
    each_is_a_symbol = all(re.fullmatch(r"[^\W\d]+\^?\d?", word) for word in words)  # L, dm3, m^3
    if not 2 <= len(words) <= 3 or not each_is_a_symbol:
        return None
    for bar in range(1, len(words)):
        numerator = "*".join(words[:bar])
        unit = as_unit("/".join([numerator, *words[bar:]]))
        if kind_of_unit(unit):
            return unit
    return None


def split_off_factor(name: str) -> tuple[str, float, str | None]:
    """The name, the power of ten that multiplies it, and that factor's text if its sense is unclear.

    >>> split_off_factor("-rA × 10^3")
    ('-rA', 1000.0, None)
    """
    power = _power_of_ten(name)
    if power is None:
        return name, 1.0, None
    found, factor = power
    before, after = name[: found.start()], name[found.end() :]

    # People write "rate (×10^-3)" and "rate_1e-3" both for cells of 1000 times the rate and of a 1000th.
    alone_in_brackets = bool(re.search(r"[(\[] ?$", before)) and after[:1] in ")]"
    after_underscore = before.endswith("_") and not found["sign"]
    unclear = None
    if (alone_in_brackets and factor < 1) or after_underscore:
        unclear = found[0].strip()

    if found["sign"] == "/":
        factor = 1 / factor
    return _EMPTY_BRACKETS.sub("", f"{before} {after}").strip(), factor, unclear


def _power_of_ten(text: str, in_unit: bool = False) -> tuple[re.Match[str], float] | None:
    """The first power of ten in the text, and its value."""
    for found in POWER_OF_TEN.finditer(text):
        if not found["ten"]:
            exponent = found["power"] or found["e"] or found["minus"]
            return found, 10.0 ** int(exponent)
        # A bare 10 or 100 is more often the number of a run than a factor.
        has_operator = bool(found["sign"]) or found[0][-1] in "*×x"
        comes_first = found.start() == 0 and found["ten"] != "10"  # 1000 rate
        if in_unit or has_operator or comes_first:
            return found, float(found["ten"])
    return None


def split_off_unknown_unit(name: str, has_unit: bool) -> tuple[str, str | None]:
    """The name without its remarks in brackets, and whatever in it still looks like a unit.

    `has_unit` says whether a known unit has been taken off it already.

    >>> split_off_unknown_unit("rate (mol/L/fortnight)", has_unit=False)
    ('rate', 'mol/L/fortnight')
    """
    if symbol_role(name) and not re.search(r"\w +\w", name):
        return name, None  # one symbol, such as 1/(-rA)
    name, in_brackets = _without_brackets(name, has_unit)
    if split := _split_at_unit_word(name):
        return split
    if in_brackets is None and has_unit and (prefix := _PREFIX.search(name)):
        return name.strip(), prefix[0]
    return name.strip(), in_brackets


def _without_brackets(name: str, has_unit: bool) -> tuple[str, str | None]:
    """The name without brackets that are no part of it, and the last of them that could hold a unit."""
    unknown_unit = None
    for bracket in _BRACKET.finditer(name):
        content = bracket[1]
        if bracket.start() == 0 or symbol_role(content) or role_of(content, None) == "sd":
            continue  # "[A]", "Conversion (X)" and "rate (sd)" need theirs
        name = name.replace(bracket[0], " ")
        if _QUALIFIER.fullmatch(content):
            continue
        # Beside a known unit it is a remark, unless it is plainly more of that unit: "(per gram)".
        if not has_unit or re.search(r"/|\^|\bper\b", content):
            unknown_unit = content
    return name, unknown_unit


def _split_at_unit_word(name: str) -> tuple[str, str] | None:
    """The words before the first that looks like part of a unit, and the rest: "rate mol/L/week"."""
    words = re.sub(r"\s*/\s*", "/", name.replace("+/-", "±")).split()
    for position, word in enumerate(words):
        if symbol_role(word) or word.startswith("1/") or not _PART_OF_A_UNIT.search(word):
            continue
        name_words, unit_words = words[:position], words[position:]
        numerator, slash, denominator = word.partition("/")
        # In "rate/furlong" the slash comes between the name and its unit.
        numerator_is_name = (position == 0 or symbol_role(numerator)) and "mol" not in numerator
        if slash and numerator_is_name:
            if symbol_role(denominator):
                continue  # a ratio of two quantities
            name_words.append(numerator)
            unit_words[0] = denominator
        return " ".join(name_words) or name, " ".join(unit_words)
    return None
