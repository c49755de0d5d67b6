"""The conditions of a run, where they are written in words: in a header, a title or a sheet's name."""

import re
from collections.abc import Sequence

from levtool.errors import LevtoolError
from levtool.lab.studies.samples import PRESSURE, TEMPERATURE, Variable
from levtool.readers.tables.study_headers import meaning_of
from levtool.units.numbers import plain, to_float
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit, as_unit, parse_unit

Conditions = dict[Variable, Quantity]

_NUMBER = r"(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?"
_NAMED_VALUE = re.compile(rf"\s*[=:]\s*(-?{_NUMBER})(?![\d:])")
_TEMPERATURE = re.compile(
    rf"(?:(?<![^\W_])T|(?<![^\W_])(?<![.^]))((?<!\w)-)?({_NUMBER})[ _]?(K|(?:°|o|deg\.? ?)? ?[CF]|celsius)"
    r"(?![^\W_]| ?[/^])"
)
_BARE_VALUE = re.compile(rf"(?<![^\W_])(?<![.^*×-])(?<![×x*] )({_NUMBER}) ?(?=[^\W\d_])")
_JOINING_WORD = re.compile(r"(?i)(?:\b(?:at|bei|for|with|and)|@)\s*$")
_MOST_WORDS = 4  # in a name, or in a unit
# The kinds of unit that suit each quantity that may be stated.
UNIT_KINDS = {
    "c": ("concentration", "density"),
    "p": ("pressure",),
    "f": ("molar flow", "mass flow"),
    "y": (),
    "x": (),
    "epsilon": (),
    "temperature": ("temperature",),
    "pressure": ("pressure",),
    "volume": ("volume",),
    "mass": ("mass",),
    "v0": ("volumetric flow",),
}


def stem_of(variable: Variable) -> str:
    """The quantity without its place: "c" for C_A0, C_A in and C_A."""
    if variable.species or variable.quantity == "x_in":
        return variable.quantity[0]
    return variable.quantity


def split_off_conditions(text: str, species: Sequence[str], is_label: bool) -> tuple[str, Conditions]:
    """The text without the conditions that it states, and those conditions.

    In a label, such as a header or a sheet's name, a concentration needs no name to be the feed's. In a
    sentence it does, for it may as well be the titrant's.

    >>> rest, conditions = split_off_conditions("CA at 25 °C, CB0 = 2 M (mol/L)", [], is_label=True)
    >>> rest, {str(name): str(value) for name, value in conditions.items()}
    ('CA (mol/L)', {'C_B0': '2 mol/L', 'T': '25 degC'})
    """
    conditions: Conditions = {}
    text = _without_named_values(plain(text), species, conditions)
    position = 0
    while found := _TEMPERATURE.search(text, position):
        is_plain = (
            is_label or found[3] not in ("C", "F") or re.search(r"(?i)(?:\bat|@|^) ?$", text[: found.start()])
        )
        if not is_plain:
            position = found.end()  # "Room 2C"
            continue
        scale = "K" if found[3] == "K" else "degF" if found[3].endswith("F") else "degC"
        _add(conditions, TEMPERATURE, Quantity(_number((found[1] or "") + found[2]), parse_unit(scale)))
        text = _cut(text, found.start(), found.end())
    bare: Conditions = {}
    rest = _without_bare_values(text, species, bare)
    if is_label or re.fullmatch(r"(?i)\W*(?:(?:run|exp\w*|trial)\W*\w+)?\W*", rest):
        text = rest
        conditions = bare | conditions
    if conditions:
        text = re.sub(r"[(\[][\s,;]*[)\]]|[,;](?=\s*(?:[(\[,;]|$))", " ", text)
        text = re.sub(r"([(\[])[\s,;]+|[\s,;]+([)\]])", r"\1\2", text)
        text = " ".join(text.split()).strip(",;:_ ")
    return text, conditions


def _without_named_values(text: str, species: Sequence[str], conditions: Conditions) -> str:
    """Take out each "CB0 = 2 M" or "T (K): 300"."""
    position = 0
    while found := _NAMED_VALUE.search(text, position):
        named = _name_before(text[: found.start()], species)
        position = found.end()
        if named is None:
            continue
        start, variable, in_name = named
        unit, end = _unit_after(text, found.end(), UNIT_KINDS[stem_of(variable)])
        value = _number(found[1])
        if unit is None and text[end:].lstrip().startswith("%"):
            value, end = value / 100, text.index("%", end) + 1
        elif (
            unit is None
            and in_name.unit is None
            and re.match(r" ?[^\W\d]\S*(?<![,;=:])(?!\S| ?[=:])", text[end:])
        ):
            continue  # a unit of another kind, as in "V0 = 2 mL"
        quantity = Quantity(value, unit) if unit else Quantity(value * in_name.value, in_name.unit)
        if quantity.unit is None and re.fullmatch(r"[A-SU-Za-z]\s*", text[start : found.start()]):
            continue  # "A = 0.5" and "P = 0.01" may be anything
        _add(conditions, variable, quantity)
        text = _cut(text, start, end)
        position = 0
    return text


def _name_before(text: str, species: Sequence[str]) -> tuple[int, Variable, Quantity] | None:
    """Where the name at the end of a text starts, what it names, and what a 1 after it would mean."""
    clause = max((found.end() for found in re.finditer(r"[;=:|]|,\s|\bat\b|@", text)), default=0)
    starts = [clause + found.start() for found in re.finditer(r"(?<![^\s(])[^\s(]", text[clause:])]
    best = None
    for start in reversed(starts[-_MOST_WORDS:]):
        name = text[start:]
        if name.count("(") != name.count(")"):
            continue
        meaning = meaning_of(name, species)
        variable = meaning.variable
        if variable is None or stem_of(variable) not in UNIT_KINDS or variable.quantity == "x":
            continue
        # A longer name is taken only if it says more, as "initial CB" does.
        says_more = best is None or (variable.species == best[1].species and variable.quantity.endswith("0"))
        if best is None or (says_more and variable != best[1]):
            factor = meaning.header.factor / (100 if meaning.header.percent else 1)
            best = start, variable, Quantity(factor, meaning.header.unit)
            if meaning.unnamed_species and not re.search(r"(?i)0|o\b|feed|inlet|initial", name):
                best = None  # "titrant concentration: 0.1 M"
    if best and best[1].species and best[1].quantity not in ("c_in", "p_in"):
        return best[0], Variable(stem_of(best[1]) + "0", best[1].species), best[2]
    return best


def _without_bare_values(text: str, species: Sequence[str], conditions: Conditions) -> str:
    """Take out each "40 uM", "0.1 M NaOH" or "2 bar"."""
    position = 0
    while found := _BARE_VALUE.search(text, position):
        position = found.end()
        unit, end = _unit_after(text, found.end(), (*UNIT_KINDS["c"], "pressure"))
        is_factor = re.match(r"\(1(?:000|[eE])", text[max(found.start() - 1, 0) :])  # "CA (1e-3 mol/L)"
        if unit is None or is_factor:
            continue
        variable = PRESSURE
        if unit.kind != "pressure":
            name = species[0] if species else "A"
            after = re.match(r" (?:of )?([^\s,;()]+)", text[end:])
            if after and (after[1] in species or re.fullmatch("[A-Z]", after[1])):
                name, end = after[1], end + after.end()
            variable = Variable("c0", name)
        _add(conditions, variable, Quantity(_number(found[1]), unit))
        text = _cut(text, found.start(), end)
        position = 0
    return text


def _unit_after(text: str, start: int, kinds: Sequence[str]) -> tuple[Unit | None, int]:
    """The longest unit of one of these kinds that begins at `start`, and where it ends."""
    ends = [start + found.end() for found in re.finditer(r"[^\s,;_)]+", text[start:])]
    for end in reversed(ends[:_MOST_WORDS]):
        written = text[start:end].strip().rstrip(".")
        if "temperature" in kinds:
            written = re.sub(r"^o?([CF])$", r"deg\1", written)
        unit = as_unit(f"({written})")
        if unit and unit.kind in kinds:
            return unit, end
    return None, start


def _number(digits: str) -> float:
    return to_float(digits, "," if "," in digits else ".")


def _cut(text: str, start: int, end: int) -> str:
    return f"{_JOINING_WORD.sub('', text[:start])} {text[end:]}"


def _add(conditions: Conditions, variable: Variable, value: Quantity) -> None:
    first = conditions.setdefault(variable, value)
    if not agree(first, value):
        raise LevtoolError(f"{variable} is given as both {first} and {value}. Keep one.")


def agree(first: Quantity, second: Quantity) -> bool:
    """Whether two statements are the same but for rounding, as 25 °C and 298 K are."""
    return abs(first.si - second.si) <= 0.002 * abs(first.si)
