"""Headers that name a function of a quantity, such as ln(-rA), and not the quantity itself.

Two such functions are read: 1/(-r_A) and F_A0/(-r_A), however they are spelled. Any other is described, so
that its column can be passed over or refused.
"""

import re
from dataclasses import dataclass

# These patterns are matched against `_normalised` names, which have no brackets or underscores.
_MINUS = r"(?:- ?|minus ?|neg(?:ative)? ?)?"
_RATE_NAME = rf"{_MINUS}(?:(?:reaction ?|rxn ?)?rates?(?: of reaction)?|ra?)"  # -ra, reaction rate
_RATE = rf"{_RATE_NAME}\b"
_FEED = r"f(?:a[0o]?|[0o]|ain)"  # F_A0
_OVER = r" ?(?:/|÷|over|divided ?by|div|by|per|upon|durch) ?"
_DIVIDED = r"(?: ?[/÷] ?| (?:over|divided by|div|by|per|upon|durch) )"  # not the "over" of turnover
_INVERSE_OF = r"(?:inv(?:erse|erted|ersa)?|recip(?:rocal)?|kehrwert|reziproke?)"
_CONVERSION = r"(?:xa?|conv\w*)\b"
_QUANTITY = rf"(?:{_RATE}|{_CONVERSION}|(?:ca?|conc\w*)\b)"
# What a quantity may be divided or multiplied by: r0, Xeq, CA0, k, max.
_REFERENCE = (
    rf"(?:{_QUANTITY}|(?:ra?|rate|ca?|xa?|v) ?(?:0|o|max|ref|eq?|init\w*)\b|(?:{_FEED}|k|max|initial)\b)"
)

# A quantity with the formula that gave it: -rA = k CA^2, or X (1 - CA/CA0).
_DEFINED = re.compile(rf"({_QUANTITY}(?= ?=)|{_CONVERSION}(?=,? (?:1|ca?[0o]) ?- ?ca?\b))")

_RECIPROCALS = {
    # "fa0/-ra", "feed over rate", or "fa0..ra", as R rewrites it.
    "levenspiel": re.compile(
        rf"\b(?:{_FEED}|f|feed(?: rate)?|flow){_OVER}{_RATE}|\b{_FEED}[ .]*{_MINUS}ra?\b"
    ),
    # "1/-ra", "inverse of the rate", "rate^-1".
    "inverse": re.compile(
        rf"(?:^/ ?|(?<![\w.^-])-?(?:1|one){_OVER}){_RATE}"
        rf"|\b{_INVERSE_OF}[ .]*(?:of |the )*{_RATE}"
        rf"|(?<!\w){_RATE_NAME},? ?(?:{_INVERSE_OF}\b|\^ ?-1(?![\d.]))"
    ),
}


@dataclass(frozen=True)
class Change:
    """What a header does to its quantity. A `linear` change only shifts or scales it."""

    what: str  # to follow "is" in a message
    linear: bool = False
    is_reciprocal: bool = False  # or may be one, which its unit would settle


_LOG = r"(?:ln|lg|log(?:10|2|e)?)"
_CHANGES = {
    # "ln rate", "log10ca"
    Change("a logarithm"): rf"\b{_LOG}(?:\b|{_QUANTITY})|logarithm|\b(?:ra?|rate|xa?|ca?){_LOG}\b",
    Change("a root"): r"\bsqrt|\broot\b|√",
    # "ca^2", "rate squared", "exp of x"
    Change("a power"): (
        rf"\b(?:squared?|sqr?|cubed|pow|exponential)\b|(?<!\w){_QUANTITY} ?\^ ?(?!-1\b)[-+.\dn]"
        rf"|\b(?:e|10)\^ ?{_QUANTITY}|^exp of\b"
    ),
    # "1/ca", "inverse conversion"
    Change("a reciprocal", is_reciprocal=True): (
        rf"\b{_INVERSE_OF}(?:\b|{_QUANTITY})|^-?(?:1|one){_DIVIDED}\S|(?<!\w){_QUANTITY} ?\^ ?-1\b"
    ),
    # "1 ra" or "fa0 ra", which have lost their operator
    Change(
        "perhaps 1/(-rA) or FA0/(-rA)", is_reciprocal=True
    ): rf"^x?1[ .]+{_RATE}$|\b{_FEED} {_RATE}|\blevenspiel\b",
    Change("a derivative or an integral"): r"\bdxa?/d|\b(?:integral|integrated|cumulative)\b|∫",
    Change("a rate constant"): r"\brate (?:const|coeff)",
    # "delta x", "change in rate"
    Change(
        "a difference"
    ): rf"(?:\bdelta ?|δ ?|\bchange in )(?:{_RATE}|{_CONVERSION})(?!/)|\brate difference",
    # "x/ra", "rate/r0", "k*ca", "x/1-x"
    Change("a ratio or a product"): (
        rf"\w{_DIVIDED}{_RATE}|(?<!\w)(?:{_RATE}|{_CONVERSION}) ?(?:{_DIVIDED}|[*×]|times) ?{_REFERENCE}"
        rf"|(?:{_REFERENCE}|\d) ?(?:[*×]|times) ?{_QUANTITY}|(?<!\w){_CONVERSION} ?/ ?1 ?-"
    ),
    # "1-x", "fraction unreacted"
    Change("what is left unconverted", linear=True): (
        rf"(?:^|\b1|\b100|\bone) ?(?:-|minus) ?{_CONVERSION}|^1 {_CONVERSION}$"
        r"|^(?!.*\b(?:ca?|conc\w*)\b).*\b(?:unconverted|unreacted|remaining)\b"
    ),
    # "normalised rate", "ca/ca0"
    Change("a relative value", linear=True): (
        r"\b(?:rel|relative?|norm|normed|normali[sz]ed|normiert\w*|scaled|(?<!conversion )ratio)\b"
        rf"|\b(?:dimensionless|reduced|fractional) {_RATE}|\b(?:ca?|conc\w*){_DIVIDED}{_REFERENCE}"
    ),
}


def reciprocal_role(name: str) -> str | None:
    """The role of a name that spells 1/(-r_A) or F_A0/(-r_A).

    >>> reciprocal_role("inv_rate"), reciprocal_role("FA0_over_rate"), reciprocal_role("rate")
    ('inverse', 'levenspiel', None)
    """
    role, _ = _without_reciprocal(_normalised(name))
    return role


def change_in(name: str) -> Change | None:
    """What the name does to its quantity, apart from a reciprocal that is read.

    >>> change_in("ln(1/-rA)").what, change_in("1/-rA")
    ('a logarithm', None)
    """
    _, words = _without_reciprocal(_normalised(name))
    for change, pattern in _CHANGES.items():
        if re.search(pattern, words):
            return change
    return None


def _without_reciprocal(words: str) -> tuple[str | None, str]:
    """The role of a reciprocal in the words, and the words with "rate" in its place."""
    for role, pattern in _RECIPROCALS.items():
        if pattern.search(words):
            return role, " ".join(pattern.sub(" rate ", words, count=1).split())
    return None, words


def _normalised(name: str) -> str:
    """The name as lower-case words and operators: `lnRate_A` and `ln(rate A)` become the same."""
    name = re.sub(r"(?<=[a-z\d])(?=[A-Z][a-z])", " ", name).lower().replace("**", "^")
    name = re.sub(r"\)-1$", ")^-1", name)  # a superscript that was only a font
    name = re.sub(r"^exp\(", "exp of ", name)
    name = re.sub(r"[$\\'{}]", "", name)
    name = " ".join(re.sub(r"[_()\[\]]", " ", name).split())
    name = re.sub(r"\b([rfxc]) a(?=[0o]?\b)", r"\1a", name)  # "r a" is ra
    name = re.sub(r"\b([rfc]a?) ([0o])\b", r"\1\2", name)  # "ca 0" is ca0
    if defined := _DEFINED.match(name):
        return defined[1]
    return name
