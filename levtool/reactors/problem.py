"""Everything that a design is asked from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from levtool.curves.feed import Feed
from levtool.curves.method import Method, default_interp
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, error_context
from levtool.reactors.stages import Stage, parse_stages
from levtool.units.numbers import fraction
from levtool.units.quantity import Quantity, positive
from levtool.units.unit import Unit, parse_unit

FEED_SETTINGS = ("fa0", "ca0", "v0", "epsilon")
SETTINGS = (
    *FEED_SETTINGS,
    *("stages", "x_in", "rule", "points", "interp", "extrapolate", "unit", "noise", "bulk_density", "title"),
)


@dataclass(frozen=True, eq=False)
class Problem:
    table: RateTable
    stages: tuple[Stage, ...] = ()
    feed: Feed = field(default_factory=Feed)  # on top of what the table itself states
    x_in: float = 0.0
    method: Method = field(default_factory=Method)
    extrapolate: bool = False
    unit: Unit | None = None
    noise: float | None = None
    bulk_density: Quantity | None = None
    title: str | None = None
    inputs: tuple[str, ...] = ()  # the files it was read from, which no output may replace

    def updated(self, settings: Mapping[str, Any]) -> "Problem":
        """This problem with the given SETTINGS, as they are typed, in place of its own.

        None changes nothing.
        """
        given = {name: value for name, value in settings.items() if value is not None}
        changes: dict[str, Any] = {}
        for name in given.keys() & _READERS.keys():
            with error_context("--" + {"x_in": "from"}.get(name, name).replace("_", "-")):
                changes[name] = _READERS[name](given[name])
        if stages := parse_stages(given.get("stages", ())):
            changes["stages"] = stages
        feed = Feed.parse(*(given.get(name) for name in FEED_SETTINGS)).over(self.feed)
        return replace(self, feed=feed, method=self._method(given), **changes)

    def _method(self, given: Mapping[str, Any]) -> Method:
        old = self.method
        rule = Method.parse(given.get("rule", old.rule)).rule
        chosen = None if old.interp == default_interp(old.rule) else old.interp
        points = given.get("points", None if rule == "auto" else old.points)
        return Method.parse(rule, points, given.get("interp", chosen))


def parse_conversion(given: str | float) -> float:
    x = fraction(given)
    if not 0 <= x <= 1:
        raise LevtoolError(
            f"{given} is not a conversion. Give a number from 0 to 1, or a percentage such as 40%."
        )
    return x


def _noise(given: str | float) -> float:
    share = fraction(given)
    if not 0 <= share < 1:
        raise LevtoolError(f"{given} is not a share of the rate from 0 to 100%. Write it like 5%.")
    return share


def _switch(given: object) -> bool:
    if given not in (True, False):
        raise LevtoolError(f'"{given}" is neither true nor false.')
    return bool(given)


_READERS: dict[str, Any] = {
    "x_in": parse_conversion,
    "extrapolate": _switch,
    "unit": lambda given: parse_unit(str(given)),
    "noise": _noise,
    "bulk_density": lambda given: positive(given, "density", bare=False),
    "title": str,
}
