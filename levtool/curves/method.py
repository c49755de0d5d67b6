"""The method: which rule finds an area, on which interpolation."""

from dataclasses import dataclass

from levtool.curves.interpolation import INTERPOLATIONS
from levtool.errors import LevtoolError, error_context, unknown
from levtool.limits import require_few

MAX_POINTS = 100_001
RULES = {"auto": "exact area", "trapezoid": "trapezoid rule", "simpson": "Simpson's rule"}
_CURVES = {
    "auto": "best-estimate curve through the rows",
    "linear": "straight lines in 1/(-rA)",
    "linear-rate": "straight lines in -rA",
    "pchip": "PCHIP in 1/(-rA)",
    "spline": "cubic spline in 1/(-rA)",
    "smooth": "smooth fit through the scatter",
}


def default_interp(rule: str) -> str:
    return "auto" if rule == "auto" else "linear"


@dataclass(frozen=True)
class Method:
    rule: str = "auto"
    points: int | None = None
    interp: str = "auto"

    @classmethod
    def parse(
        cls, rule: str | None = None, points: float | None = None, interp: str | None = None
    ) -> "Method":
        rule = str(rule or "auto").strip().lower()
        interp = str(interp or default_interp(rule)).strip().lower()
        for name, given, choices in (("rule", rule, RULES), ("interp", interp, INTERPOLATIONS)):
            if given not in choices:
                with error_context(f"`{name}`"):
                    raise unknown("a known method", given, choices)
        if points is None:
            return cls(rule, None, interp)
        if rule == "auto":
            raise LevtoolError(
                f'`points={points}` needs a hand rule. Add `rule="simpson"` or `rule="trapezoid"`.'
            )
        least = 3 if rule == "simpson" else 2
        if isinstance(points, str) or not least <= points <= MAX_POINTS or points != int(points):
            raise LevtoolError(
                f'`points` is {points!r}, but `rule="{rule}"` takes a whole number '
                f"from {least} to {MAX_POINTS:,}."
            )
        require_few("points", points, "`points`")
        return cls(rule, int(points), interp)

    @property
    def by_hand(self) -> bool:
        return self.rule != "auto"

    @property
    def rule_name(self) -> str:
        return RULES[self.rule] + (f" with {self.points} points" if self.points else "")

    def __str__(self) -> str:
        where = " on the rows" if self.by_hand and not self.points else ""
        return f"{self.rule_name}{where}, {_CURVES[self.interp]}"
