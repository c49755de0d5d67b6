"""The terminal's ASCII, set as print has it: dm³, a real minus sign, Greek letters and subscripts."""

import re

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_WORDS = {
    "epsilon": "ε",
    "eps": "ε",
    "delta": "δ",
    "tau": "τ",
    "Theta": "Θ",
    "Damkohler": "Damköhler",
    "degC": "°C",
    "degF": "°F",
    "degR": "°R",
    "ca": "C_A",
    "ca0": "C_A0",
    "fa0": "F_A0",
    "v0": "v_0",
    "umol": "μmol",
    "uL": "μL",
    "ug": "μg",
}
_LENGTHS = r"m|dm|cm|mm|ft|in"
_OTHER_UNITS = r"[mukd]?L|(?:[munk]|lb)?mol|[muk]?g|s|min|h|d|atm|bar|[kM]?Pa"
# L2 may be a cell of a sheet, so any unit but a length must be part of a longer one, or follow a number.
_POWER = re.compile(
    rf"(?:\b(?P<length>{_LENGTHS})|(?:(?<=[/*])|(?<=\d )|\b(?=[\w.]+[/*]))(?P<other>{_OTHER_UNITS}))"
    r"(?P<power>\d+(?:\.\d+)?)(?!\w|\.\d)"
)
_SIGNS = [
    (r"(?<=[A-Za-z²³⁶])\*(?=[A-Za-z])", "·"),
    (r"(?<=[\d)]) x (?=[\d(A-Z])", " × "),
    (r"<=>", "⇌"),
    (r"->", "→"),
    (r"(?<![^\s(/=^])-(?=[\d.]|r['′_A]| )", "−"),
]
_EXPONENT = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?)e([-+]\d+)\b")
_SUBSCRIPT = re.compile(r"(?<!\w)(?:([A-Za-z]'?)_([A-Za-z0-9]+)|(r'?|[CF])(A0?))(?!\w)")
_CARET = re.compile(r"\^(−?\d+(?:\.\d+)?|[a-z]\b)")


def typeset(text: str) -> str:
    """All that plain Unicode can set. A subscript is left as C_A, for `with_scripts`.

    >>> typeset("-1.5e-07 mol/dm3/s, epsilon = 2 x 0.5")
    '−1.5 × 10⁻⁷ mol/dm³/s, ε = 2 × 0.5'
    """
    text = _POWER.sub(_unit_power, text)
    text = _EXPONENT.sub(lambda found: f"{found[1]} × 10{str(int(found[2])).translate(_RAISED)}", text)
    for pattern, sign in _SIGNS:
        text = re.sub(pattern, sign, text)
    return re.sub(r"(?<!\w)[A-Za-z]+0?(?![A-Za-z0-9_])", lambda found: _WORDS.get(found[0], found[0]), text)


def with_scripts(markup: str) -> str:
    """Typeset and escaped text, with its subscripts and powers as HTML.

    >>> with_scripts("−rA = k C_A^n")
    '−r<sub>A</sub> = k C<sub>A</sub><sup>n</sup>'
    """
    markup = _SUBSCRIPT.sub(_subscript, markup)
    return _CARET.sub(r"<sup>\1</sup>", markup)


def _unit_power(found: re.Match[str]) -> str:
    unit, power = found["length"] or found["other"], found["power"]
    return f"{unit}^{power}" if "." in power else unit + power.translate(_RAISED)


def _subscript(found: re.Match[str]) -> str:
    letter = (found[1] or found[3]).replace("'", "′")
    return f"{letter}<sub>{found[2] or found[4]}</sub>"
