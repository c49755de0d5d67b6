"""The terminal's ASCII, set as print has it: dm³, a real minus sign, Greek letters and subscripts."""

import re

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_WORDS = {
    "epsilon": "ε",
    "eps": "ε",
    "alpha": "α",
    "P0": "P_0",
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
    (r"(?<=[A-Za-z²³⁶])\*(?=[A-Za-z])", "·"),  # mol*s
    (r"(?<=[\d)]) x (?=[\d(A-Z])", " × "),  # 2 x CSTR
    (r"<=>", "⇌"),
    (r"->", "→"),
    (r"(?<![^\s(/=^])-(?=[\d.]|r['′_A]| )", "−"),  # -1.5, (-rA) and 1 - X, but not run-2
]
_EXPONENT = re.compile(r"(?<![\w.])(?P<digits>\d+(?:\.\d+)?)e(?P<power>[-+]\d+)\b")  # 1.5e-07
_WORD = re.compile(r"(?<!\w)[A-Za-z]+0?(?![A-Za-z0-9_])")  # tau, or ca0
# Any letter with an underscore, as in X_out and r'_A, or one of the symbols written without: rA, CA0, FA0.
_SUBSCRIPT = re.compile(r"(?<!\w)(?:([A-Za-z]'?)_([A-Za-z0-9]+)|(r'?|[CF])(A0?|(?<=C)B0?))(?!\w)")
_CARET = re.compile(r"\^(−?\d+(?:\.\d+)?|[a-z]\b(?!<sub>))")  # ^0.5 or ^n; ^n_A keeps its caret


def typeset(text: str) -> str:
    """All that plain Unicode can set. A subscript is left as C_A, for `with_scripts`.

    >>> typeset("-1.5e-07 mol/dm3/s, epsilon = 2 x 0.5")
    '−1.5 × 10⁻⁷ mol/dm³/s, ε = 2 × 0.5'
    """
    text = _POWER.sub(_unit_power, text)
    text = _EXPONENT.sub(_power_of_ten, text)
    for pattern, sign in _SIGNS:
        text = re.sub(pattern, sign, text)
    return _WORD.sub(lambda found: _WORDS.get(found[0], found[0]), text)


def with_scripts(markup: str) -> str:
    """Typeset and escaped text, with its subscripts and powers as HTML.

    >>> with_scripts("−rA = k C_A^n")
    '−r<sub>A</sub> = k C<sub>A</sub><sup>n</sup>'
    """
    markup = with_subscripts(markup, "{letter}<sub>{index}</sub>")
    return _CARET.sub(r"<sup>\1</sup>", markup)


def with_subscripts(text: str, form: str) -> str:
    """Each symbol such as C_A0 in the given form, which has a {letter} and an {index}."""

    def in_form(found: re.Match[str]) -> str:
        letter = (found[1] or found[3]).replace("'", "′")
        return form.format(letter=letter, index=found[2] or found[4])

    return _SUBSCRIPT.sub(in_form, text)


def _power_of_ten(found: re.Match[str]) -> str:
    power = str(int(found["power"]))
    return f"{found['digits']} × 10{power.translate(_RAISED)}"


def _unit_power(found: re.Match[str]) -> str:
    unit = found["length"] or found["other"]
    power = found["power"]
    if "." in power:  # Unicode has no raised decimal point
        return f"{unit}^{power}"
    return unit + power.translate(_RAISED)
