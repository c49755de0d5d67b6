"""The names that students give to answers and to parts, as they stand in a line or a label."""

import re

from levtool.homework.names import answer_key

_KIND = r"(?i:cstr|pfr|pbr|mfr|batch)"
_SIZE = r"(?i:volume|size|mass|weight)"
_QUANTITY = rf"(?:{_SIZE}|(?i:conversion|(?:space|residence) time))"
_TAU = r"(?i:tau|τ)"
_SYMBOL = rf"(?:{_TAU}|C_?\{{?[Aa]\}}?|X_?A|[VWX])"
_NUMBERED = rf"(?:(?:{_TAU}|C_?\{{?[Aa]|[VWtXvwx])[_,]?\{{?A?,?\d{{1,4}}\}}?)"  # V1, X_{A1}, tau_2, C_A1
_BY_KIND = (
    rf"(?:(?:{_SYMBOL}|[vwx])(?:[_ ,]?{_KIND}| ?\({_KIND}\))"  # V_CSTR, V(PFR)
    rf"|{_KIND}[ _](?:(?i:reactor|catalyst|outlet|exit) )?{_QUANTITY}"  # PFR volume
    rf"|{_QUANTITY} (?:of|for|in|after) (?:the )?{_KIND})"  # volume of the PFR
)
_TOTAL = rf"(?i:(?:[VW][_ ]?)?tot(?:al)?(?: (?:reactor )?{_SIZE})?)"
_START = r"(?<![A-Za-z\d_])"
_END = r"(?![A-Za-z\d_])"
# A name that says which answer it is, as a word of its own. "PFR volume V2" and "CSTR volume 2" go by number.
ANSWER_NAME = (
    rf"(?:(?<![A-Za-z\d]){_NUMBERED}|{_START}(?:{_BY_KIND}(?!,? \(?{_NUMBERED}| \d ?[=:])|{_TOTAL}))"
    r"(?![A-Za-z\d])"
)
# One that leaves it to its place: V, tau, or a kind of reactor alone.
LOOSE_NAME = rf"{_START}(?:{_SYMBOL}|{_KIND}|(?i:volume|(?:space|residence) time)){_END}"
KIND = re.compile(rf"(?<![A-Za-z]){_KIND}(?![A-Za-z])|(?<=[VWXvwx]){_KIND}$")
_SYMBOLS = [(rf"{_TAU}|time", "tau"), (r"(?i)^x|conversion", "X"), (r"^C_?\{?[Aa]", "CA")]
# A part's label at the start of some text. One without a bracket or the word "part" is only a to h, since
# other letters are symbols: "k: 0.3".
_PART_LABEL = re.compile(
    r"(?:(?i:part) ?[(\[]?(?P<after_word>[A-Za-z]|\d{1,2}[a-z]?|[ivx]{2,4})\b[)\]]?"
    r"|(?:(?i:q|question|problem) ?)?\d{0,2}\.? ?[(\[](?P<in_brackets>[a-z]|[A-H]|[ivx]{2,4})[)\]]"
    r"|\d{0,2}(?P<before_bracket>[a-z]|[A-H])\)"
    rf"|(?P<bare>[a-hA-H])(?=$|:|\.(?: |$)|[._ ](?:{_NUMBERED}|{_SYMBOL}(?:_?{_KIND})?|{_TOTAL}){_END}"
    r"|(?: ?= ?| )(?i:part )?\(?[a-z]\)?\.?$))"
    r"(?:[._:=,]| [-:=](?= ))? ?"
)


def key_of(name: str) -> str | None:
    """The standard name for a match of ANSWER_NAME or LOOSE_NAME.

    >>> key_of("volume of the PFR"), key_of("τ_2")
    ('V@pfr', 'tau2')
    """
    kind = KIND.search(name)
    if not kind:
        if re.match(_TOTAL, name):
            return answer_key("total")
        return answer_key(re.sub(_TAU, "tau", name))
    symbol = next((symbol for pattern, symbol in _SYMBOLS if re.search(pattern, name)), "V")
    return f"{symbol}@{kind[0].lower().replace('mfr', 'cstr')}"


def split_part(text: str) -> tuple[str | None, str]:
    """The part that the text starts by naming, and the rest.

    >>> split_part("Part (b): V1 = 2"), split_part("a CSTR is larger")
    (('b', 'V1 = 2'), (None, 'a CSTR is larger'))
    """
    label = _PART_LABEL.match(text)
    if label is None or label.lastgroup is None:
        return None, text
    return label[label.lastgroup].lower(), text[label.end() :].lstrip("= ")


def under_part(part: str | None, key: str) -> str:
    """The key within a part, unless it names its own."""
    if part is None or "." in key:
        return key
    return f"{part}.{key}"


def is_loose(key: str) -> bool:
    """Whether a key could as well be a symbol of the working or a table's header: V, a.X or d."""
    return not re.search(r"\d|@|total", key.rpartition(".")[2])
