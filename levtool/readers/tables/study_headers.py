"""What a header means in a study: which quantity, of which species, and whether in the feed or the outlet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from levtool.lab.studies.samples import REMAINING, Variable
from levtool.readers.tables import places
from levtool.readers.tables.header_units import kind_of_unit, split_off_factor, split_off_unit
from levtool.readers.tables.headers import Header, parse_header
from levtool.units.numbers import plain

RUN = Variable("run")
OTHER = Variable("other")  # known not to be wanted
# C_Af is the feed's in some books, and the final value in others. The other columns settle it.
FEED_OR_FINAL = "f"

_RUN = re.compile(
    r"(?i)(?:run|exp(?:eriment\w*|t|erience)?|trial|batch|series|test|versuch|essai|ensa[yi]o|corrida|well"
    r"|rep(?:licate|eat)?)[ ._#-]*(?:no\.?|nr\.?|number|id|name|#)?"
)
# Words for a place, and the ending that each gives a quantity.
_PLACES = {"0": places.FEED, "_in": places.INLET + "|" + places.whole_words("in"), "": places.OUTLET}
_SUFFIXES = {"0": "0", "o": "0", "i": "0", "in": "_in", "feed": "0", "init": "0", "f": FEED_OR_FINAL}
_SUFFIXES |= {"": "", "out": "", "exit": "", "e": "", "t": ""}
_QUANTITY_WORDS = {
    "c": r"conc\w*\.?|konz\w*\.?|molarity",
    "p": r"partial pressure|partialdruck|pressure",
    "y": r"mol\w* fraction",
    "f": r"molar (?:flow|feed)(?: rate)?",
}
_SYMBOLS = {"C": "c", "c": "c", "p": "p", "P": "p", "y": "y", "F": "f"}
_BY_UNIT = {"concentration": "c", "density": "c", "pressure": "p", "molar flow": "f", "mass flow": "f"}
_OF_A = {"ca": "c", "ca0": "c0", "fa0": "f0"}
_OTHER_ROLES = (
    "time",
    "tau",
    "volume",
    "mass",
    "v0",
    "size_per_feed",
    "epsilon",
    "pressure",
)
# What marks one of several like columns: "run 2", "(rep 1)", "#3", the ".1" that pandas adds.
_LABEL = re.compile(
    r"(?i)(?<![a-z])(?:run|rep(?:licate|eat)?|trial|exp(?:eriment|t)?|series|set|batch|well)"
    r"(?:[ _.#-]*\d+|[ _.#-]+[a-z]\b)|#\d+|(?<=[\w)\]])[ _.]+[1-9]\d?$|\([1-9]\d?\)"
    r"|(?:(?<=^CA)|(?<=^[CtX])|(?<=^Abs))[1-9]\d?(?![\w.])"
)
# A column that was worked out from the readings, or from a model.
_WORKED_OUT = re.compile(
    r"(?i)(?<![a-z])(?:calc\w*|model\w*|fit(?:ted)?|pred\w*|theor\w*|sim(?:ulated)?|mean|average|avg)(?![a-z])"
)
_NOT_A_READING = re.compile(
    r"(?i)(?<![a-z])(?:eq|equil\w*|inf(?!l)\w*|sat\w*|titrant|stock|blank)(?![a-z])|∞"
)
_TEMPERATURE = re.compile(r"T(?![A-Za-z])|(?i:.*temp(?![o])(?!s\b))")
_FORMULA = re.compile(
    r"(?:(?:Cl|Br|Na|Et|Me|Ac|Ph|Mg|Mn|Si|[HCNOSIFK])(?:1[1-9]|[1-9])?){2,}|[HNO]2|O3|(?:Cl|Br|I)2"
)
_NO_REACTANT = re.compile(r"(?i)enzyme|[ck]ataly|inhibitor|buffer|ionic|biomass|cells")
_PRODUCT = re.compile(r"(?i)\bprodu[ck]t\w*")


@dataclass(frozen=True)
class Meaning:
    """`label` tells the column from others of its variable. One that is `worked_out` was not measured."""

    variable: Variable | None
    header: Header
    label: str = ""
    worked_out: bool = False
    unnamed_species: bool = False  # "C" or "concentration", which is taken for the first reactant's


def meaning_of(text: str, species: Sequence[str]) -> Meaning:
    """`species` are the reaction's, with the first reactant first. There are none if it is not given.

    >>> [str(meaning_of(text, []).variable) for text in ("C_B,0 (M)", "[B]0", "CA inlet", "pB / kPa")]
    ['C_B0', 'C_B0', 'C_A in', 'p_B']
    >>> print(meaning_of("initial NaOH (mol/L)", ["EtOAc", "NaOH"]).variable)
    C_NaOH0
    """
    text = re.sub(r"\boC\b|°c\b", "°C", plain(text)).replace("(k)", "(K)")
    if _RUN.fullmatch(text):
        return Meaning(RUN, Header(text))
    label = " ".join(found[0].strip(" _.()") for found in _LABEL.finditer(text))
    text = re.sub(r"\(\s*\)", "", _LABEL.sub(" ", text)).strip(" ,:;_-") if label else text
    header = parse_header(text)
    name, _, _ = split_off_unit(re.sub(r"\\(?:mathrm|text|rm)\b|\$", "", text))
    name, _, _ = split_off_factor(name)
    worked_out = bool(_WORKED_OUT.search(name))
    name = _WORKED_OUT.sub(" ", name).strip()
    variable, is_named = _variable(name, header, species)
    return Meaning(variable, header, label, worked_out, unnamed_species=not is_named)


def _variable(name: str, header: Header, species: Sequence[str]) -> tuple[Variable | None, bool]:
    """The variable, and whether its species is named. The first case that fits decides."""
    kind = kind_of_unit(header.unit)
    if _is_no_reading(name, header):
        return None, True
    if _is_about_temperature(name, kind):
        return _temperature(name), True
    if _is_fraction_remaining(name):
        return REMAINING, True
    if conversion := _conversion(name, header, species):
        return conversion, True
    if header.role in ("rate", "inverse"):
        return Variable(header.role, _species_of_rate(name, species)), True
    if name == "pH" and kind is None:  # not the partial pressure of H
        return None, True
    if kind in (None, *_BY_UNIT) and (found := _of_a_species(name, kind, species)):
        return found, True
    if _NO_REACTANT.search(name) and header.role != "mass":
        return OTHER, True
    if header.role in _OF_A or kind in ("concentration", "density"):
        return _of_unnamed_species(name, header, species), False
    return _operating_condition(name, header), True


def _is_no_reading(name: str, header: Header) -> bool:
    """Such as ln C_A, a standard deviation, or the value at equilibrium."""
    is_function = header.change is not None and not header.change.linear
    return is_function or header.role in ("sd", "shared") or bool(_NOT_A_READING.search(name))


def _is_about_temperature(name: str, unit_kind: str | None) -> bool:
    if unit_kind is None:
        return bool(_TEMPERATURE.match(name))
    return unit_kind == "temperature"


def _temperature(name: str) -> Variable | None:
    """T itself is read, but not ΔT or 1/T."""
    if re.search(r"(?i)delta|Δ|\bdT\b|rise|^1 ?/", name):
        return None
    return Variable("temperature")


def _is_fraction_remaining(name: str) -> bool:
    """C_A/C_A0, also written as C/C0 or [A]t/[A]0."""
    ratio = re.sub(r"[^\w/]|_", "", name.lower())
    return bool(re.fullmatch(r"(c|ca|a)t?/\1[0o]", ratio))


def _species_of_rate(name: str, species: Sequence[str]) -> str | None:
    """B, from "r_B" or "rate of formation of B". None stands for the first reactant."""
    found = re.fullmatch(r"r(\w+?)0?|(?i:rate(?:of)?(?:formationof)?)(\w+)", _compact(name))
    if not found:
        return None
    named = _species_named(found[1] or found[2], species)
    return named if named in species[1:] else None


def _operating_condition(name: str, header: Header) -> Variable | None:
    """What belongs to no species: a time, the reactor's size, the flow, ε or the total pressure."""
    if header.role in _OTHER_ROLES:
        return Variable(header.role)
    if re.fullmatch(r"v_?0?|V0", name) and header.unit is None:
        return Variable("v0")
    return None


def _conversion(name: str, header: Header, species: Sequence[str]) -> Variable | None:
    """X or X_in. The conversion of another species than the first reactant is not read."""
    rest, place = _without_place(name)
    if re.fullmatch(r"X_?A?_?(?:in|0)", _compact(name)):
        return Variable("x_in")
    named = re.fullmatch(r"[Xx](\w+)|(?i:conversion(?:of)?)(\w+)|(\w+?)(?i:conversion)", _compact(rest))
    of_species = _species_named(named[named.lastindex or 0], species) if named else None
    if of_species and of_species != _first(species):
        return OTHER
    if header.role == "x" or (of_species and header.unit is None):
        return Variable("x_in" if place else "x")
    return None


def _of_a_species(name: str, unit_kind: str | None, species: Sequence[str]) -> Variable | None:
    """From a name such as "CB0", "[NaOH] in", "initial concentration of B", or just "B"."""
    rest, place = _without_place(name)
    rest, in_words = _without_quantity(rest)
    quantity = _BY_UNIT.get(unit_kind or "", in_words)
    rest = re.sub(r"(?i)\b(?:of|the|measured|exp|obs\w*)\b", " ", rest)
    # Words may follow the symbol, as in "CA new catalyst", or come before it.
    for text in (rest, *rest.split()):
        found = _symbol(text, species, alone=text is rest)
        if found is None and quantity:
            found = _formula(text)
        if found is None:
            continue
        letter, name, suffix = found
        if not (letter or quantity or name in (*species, "A", "B", "D", "E", "R")):
            continue  # such as N, which may be anything
        if letter and quantity and letter != quantity:
            continue
        quantity = letter or quantity or "c"
        return Variable(quantity + _ending(quantity, suffix, place), name)
    return None


def _without_quantity(name: str) -> tuple[str, str | None]:
    """The name without words such as "concentration", and the quantity that they stand for."""
    quantity = None
    for candidate, words in _QUANTITY_WORDS.items():
        name, count = re.subn(rf"(?i)(?<![a-z])(?:{words})(?![a-z])", " ", name)
        if count and quantity is None:
            quantity = candidate
    return name, quantity


def _ending(quantity: str, suffix: str, place: str | None) -> str:
    """Feed, inlet or outlet. A word for the place counts for more than any suffix but 0."""
    ending = _SUFFIXES[suffix] if place is None or suffix in ("0", "o") else place
    if quantity in ("y", "f") and ending in ("_in", FEED_OR_FINAL):
        return "0"
    return ending


def _symbol(text: str, species: Sequence[str], alone: bool) -> tuple[str | None, str, str] | None:
    """The quantity if a letter gives it, the species and the suffix: ("c", "B", "0") for C_B,0."""
    if bracketed := re.fullmatch(r"\s*\[(.+)\](.*)", text):
        name, suffix = bracketed[1].strip(), _compact(bracketed[2]).lower()
        known = _species_named(name, species) or _compact(name)
        return ("c", known, suffix) if known and suffix in _SUFFIXES else None
    compact = _compact(text)
    for suffix in sorted(_SUFFIXES, key=len):
        stem = compact[: len(compact) - len(suffix)]
        if not stem or compact[len(stem) :].lower() != suffix:
            continue
        is_bare_symbol = stem in ("C", "c", "P", "p", "F", "T", "V", "W", "X", "Q", "t", "x", "v")
        has_subscript = re.match(r"\s*[CcPpyF]_", text)  # C_O2 is not CO2
        may_be_a_name = not is_bare_symbol and not has_subscript and (alone or stem in species)
        if may_be_a_name and (name := _species_named(stem, species)):
            return None, name, suffix
        if (has_subscript or stem[0] in "py") and stem[1:] not in species and _FORMULA.fullmatch(stem[1:]):
            return _SYMBOLS[stem[0]], _species_named(stem[1:], species) or stem[1:], suffix
        if stem[0] in _SYMBOLS and (name := _species_named(stem[1:], species, after_symbol=True)):
            return _SYMBOLS[stem[0]], name, suffix
    return None


def _formula(text: str) -> tuple[None, str, str] | None:
    """A species that the reaction does not name, but that is plainly one, such as NaOH."""
    found = re.fullmatch(r"(.+?)(0?)", _compact(text))
    if found and _FORMULA.fullmatch(found[1]):
        return None, found[1], found[2]
    return None


def _species_named(text: str, species: Sequence[str], after_symbol: bool = False) -> str | None:
    """The species that a text names. A is the first reactant whatever its name, and so is an enzyme's S."""
    by_symbol = {_compact(name): name for name in species}
    text = _compact(text)
    if text in by_symbol:
        return by_symbol[text]
    alike = [name for symbol, name in by_symbol.items() if symbol.lower() == text.lower()]
    if len(alike) == 1 and (after_symbol or len(text) > 1):
        return alike[0]
    if text in ("A", "S") or (after_symbol and text in ("a", "s")):
        return _first(species)
    if re.fullmatch("[B-NP-SU-Z]", text) or (after_symbol and re.fullmatch("[bcd]", text)):
        return text.upper()
    return None


def _of_unnamed_species(name: str, header: Header, species: Sequence[str]) -> Variable:
    rest, place = _without_place(name)
    quantity = _OF_A.get(header.role or "", "c")
    if quantity == "f0":
        return Variable("f0", _first(species))
    if place is None:
        place = "0" if quantity == "c0" or re.search(r"(?<=[A-Za-z\]_])[0]$", rest) else ""
        if _compact(rest).lower() in ("cin", "cf"):
            place = _SUFFIXES[_compact(rest).lower()[1:]]
    if _PRODUCT.search(name) or re.fullmatch(r"P_?0?", rest.strip()):
        return Variable("c" + place, "P" if len(species) < 2 or "P" in species else species[-1])
    return Variable("c" + place, _first(species))


def _without_place(name: str) -> tuple[str, str | None]:
    for ending, words in _PLACES.items():
        rest, count = re.subn(words, " ", name, flags=re.IGNORECASE)
        if count:
            return rest, ending
    return name, None


def _compact(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


def _first(species: Sequence[str]) -> str:
    return species[0] if species else "A"
