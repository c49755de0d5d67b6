"""Units that count from a state which they do not name: gauge pressures, and standard flows of gas."""

import re

_GAUGE = re.compile(r"(?i)^(?:psi|m?bar|[km]?pa|atm?)[ _]?(?:[gü]|\([gü]\)|\(?gau?ge\)?)$")
_STANDARD_FLOW = re.compile(
    r"""
    ^(?:
        [NnSs]\ ?(?:m\^?3|cm\^?3|cc|m?[Ll]|ft\^?3)\ ?/      # Nm3/h, NL/min, Sm3/d
        | (?i: sccm | sccs | slpm | nlpm | slm | (?:mm|m)?scf[mhds]? )\b
        | (?i: .* \b(?:stp|ntp)\b )                          # mL(STP)/min
    )""",
    re.VERBOSE,
)


def why_not_convertible(unit: str) -> str | None:
    """The reason and the remedy, if this is such a unit."""
    if _GAUGE.match(unit):
        return (
            f'"{unit}" is a gauge pressure. Add the atmosphere\'s (about 1.013 bar or 14.7 psi), and give '
            "the absolute pressure, like 5.013bar or 59.7psi."
        )
    if _STANDARD_FLOW.match(unit):
        return (
            f'"{unit}" is a flow at standard conditions, and those differ from maker to maker. Give the '
            "molar flow of A with `fa0` (at 0 degC and 1 atm, 22.414 L of gas is 1 mol), or with `v0` the "
            "actual flow at the inlet's temperature and pressure, like 10L/min."
        )
    return None
