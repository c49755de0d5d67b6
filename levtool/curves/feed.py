"""The feed: F_A0 = C_A0 v0, and the volume change ε."""

import math
from dataclasses import dataclass, replace

from levtool.errors import LevtoolError, error_context
from levtool.units.numbers import split_number
from levtool.units.quantity import Quantity, positive

Given = str | float | Quantity | None

FEED_KINDS = {
    "fa0": ("molar flow", "mass flow"),
    "ca0": ("concentration", "density"),
    "v0": ("volumetric flow",),
}
FEED_SYMBOLS = {"fa0": "F_A0", "ca0": "C_A0", "v0": "v0", "epsilon": "epsilon"}
# Three feed values that were each rounded to three figures can disagree by this much.
AGREEMENT = 0.005
EPSILON_AGREEMENT = 0.005  # as a difference, since ε may be zero


@dataclass(frozen=True)
class Feed:
    """Feed values as they were stated. None is not stated."""

    fa0: Quantity | None = None
    ca0: Quantity | None = None
    v0: Quantity | None = None
    epsilon: float | None = None

    @classmethod
    def parse(cls, fa0: Given = None, ca0: Given = None, v0: Given = None, epsilon: Given = None) -> "Feed":
        quantities = {}
        for name, given in {"fa0": fa0, "ca0": ca0, "v0": v0}.items():
            with error_context(f"`{name}`"):
                quantities[name] = None if given is None else positive(given, *FEED_KINDS[name])
        with error_context("`epsilon`"):
            change = None if epsilon is None else parse_epsilon(epsilon)
        return cls(quantities["fa0"], quantities["ca0"], quantities["v0"], change)

    def stated(self) -> dict[str, Quantity]:
        """The values that are known, by name."""
        values = {"fa0": self.fa0, "ca0": self.ca0, "v0": self.v0}
        if self.epsilon is not None:
            values["epsilon"] = Quantity(self.epsilon)
        return {name: value for name, value in values.items() if value is not None}

    def flows(self) -> dict[str, Quantity]:
        """F_A0 and v0, as far as they are known, by name."""
        return {name: value for name, value in self.stated().items() if name in ("fa0", "v0")}

    def with_value(self, name: str, value: Quantity | None) -> "Feed":
        """This feed with another F_A0, C_A0 or v0."""
        values = {"fa0": self.fa0, "ca0": self.ca0, "v0": self.v0} | {name: value}
        return Feed(values["fa0"], values["ca0"], values["v0"], self.epsilon)

    def over(self, older: "Feed") -> "Feed":
        """These values, made up to two from `older`: its C_A0 is kept first, then its F_A0, then its v0."""
        epsilon = older.epsilon if self.epsilon is None else self.epsilon
        if not (self.fa0 or self.ca0 or self.v0):
            return replace(older, epsilon=epsilon)
        merged = replace(self, epsilon=epsilon)
        kept = {"ca0": older.ca0 or older.completed().ca0, "fa0": older.fa0, "v0": older.v0}
        for name, value in kept.items():
            known = merged.stated().keys() & FEED_KINDS.keys()
            if len(known) < 2 and name not in known:
                merged = merged.with_value(name, value)
        return merged

    def completed(self) -> "Feed":
        """Any two of F_A0, C_A0 and v0 give the third. Three that disagree are refused."""
        fa0, ca0, v0 = self.fa0, self.ca0, self.v0
        if fa0 and ca0 and fa0.unit and ca0.unit and fa0.unit.dimension[0] != ca0.unit.dimension[0]:
            raise LevtoolError(f"`fa0` is {fa0} and `ca0` is {ca0}. Give both in moles, or both by mass.")
        if ca0 and v0:
            flow = (ca0 * v0).tidy(("amount", "mass"), "time")
            if fa0 and not math.isclose(flow.to(fa0.unit), fa0.value, rel_tol=AGREEMENT):
                raise LevtoolError(
                    f"the feed values disagree: C_A0 = {ca0} times v0 = {v0} is {flow}, but `fa0` is {fa0}. "
                    "Give only two of them."
                )
            return replace(self, fa0=fa0 or flow)
        if fa0 and ca0:
            return replace(self, v0=(fa0 / ca0).tidy(("volume",), "time"))
        if fa0 and v0:
            return replace(self, ca0=(fa0 / v0).tidy(("amount", "mass"), "volume"))
        return self

    def __str__(self) -> str:
        return ", ".join(f"{FEED_SYMBOLS[name]} = {value}" for name, value in self.stated().items())


def parse_epsilon(given: str | float | Quantity) -> float:
    value, rest = split_number(str(given) if isinstance(given, Quantity) else given)
    if rest or value <= -1:
        raise LevtoolError(f"epsilon is {given}, but it must be a plain number above -1, such as 0.5.")
    return value


def epsilons_differ(one: float | None, other: float | None) -> bool:
    """An ε that is not stated is 0."""
    return abs((one or 0.0) - (other or 0.0)) > EPSILON_AGREEMENT


def differ(one: Quantity | None, other: Quantity | None, tolerance: float = AGREEMENT) -> bool:
    """Whether two feed values are both known and are not the same."""
    if one is None or other is None:
        return False
    if one.unit and other.unit and one.unit.dimension != other.unit.dimension:
        return True
    return not math.isclose(one.to(other.unit), other.value, rel_tol=tolerance)
