"""Everything that a design is asked from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from levtool.curves.feed import Feed
from levtool.curves.method import Method, default_interp
from levtool.curves.table import RateTable
from levtool.options import OPTIONS, parse_option, parsers
from levtool.options.option import options_in
from levtool.options.shared import ConditionOptions, FeedOptions, Options, RateFileOptions
from levtool.reactors.stages import Stage, parse_stages
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit

# What `Problem.updated` takes: the stages, and every shared option but those that go into making the table.
_OF_THE_TABLE = RateFileOptions.__annotations__ | ConditionOptions.__annotations__
SETTINGS = ("stages", *(name for name in options_in(Options) if name not in _OF_THE_TABLE))
parse_conversion = parsers.conversion


@dataclass(frozen=True)
class FoundFeed:
    """The number of the stage whose target and size fixed the feed, and the 95% interval of that F_A0."""

    stage: int
    fa0_low: float
    fa0_high: float


@dataclass(frozen=True, eq=False)
class Problem:
    """A shared option that has a parser of its own is kept in the field of the same name."""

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
    found_feed: FoundFeed | None = None  # if the feed rate is a result, and was not given
    stages_with_size: tuple[Stage, ...] = ()  # with a found feed: as typed, with the size that fixed it

    def updated(self, settings: Mapping[str, Any]) -> "Problem":
        """This problem with the given SETTINGS, as they are typed, in place of its own.

        None changes nothing.
        """
        given = {name: value for name, value in settings.items() if value is not None}
        changes: dict[str, Any] = {}
        for name in SETTINGS:
            if name in given and name in OPTIONS and OPTIONS[name].parse:
                changes[name] = parse_option(name, given[name])
        stages = parse_stages(given.get("stages", ()))
        if stages:
            changes["stages"] = stages
        feed = self._feed(feed_of(given))
        return replace(self, feed=feed, method=self._method(given), **changes)

    def _feed(self, given: Feed) -> Feed:
        """The feed after a change. Where the rates fix C_A0, a new flow replaces the old, of either kind."""
        old = self.feed
        fixes_ca0 = self.table.feed.completed().ca0 and (self.table.exact or self.table.also_depends_on)
        if fixes_ca0 and (given.fa0 or given.v0):
            old = Feed(ca0=old.completed().ca0, epsilon=old.epsilon)
        return given.over(old)

    def _method(self, given: Mapping[str, Any]) -> Method:
        """The method after a change. What was only the old rule's default does not outlive that rule."""
        old = self.method
        rule = Method.parse(given.get("rule", old.rule)).rule
        points = given.get("points")
        if points is None and rule != "auto":
            points = old.points
        interp = given.get("interp")
        if interp is None and old.interp != default_interp(old.rule):
            interp = old.interp
        return Method.parse(rule, points, interp)


def feed_of(settings: Mapping[str, Any]) -> Feed:
    """The feed values among the settings."""
    return Feed.parse(**{name: settings.get(name) for name in FeedOptions.__annotations__})
