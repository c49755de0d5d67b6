"""Which feed wins, when a law, a problem file, a part and the flags each give some of it.

What is given later takes the place of what was given before, with a note. Values that are given together
must agree. "Which value wins" in docs/rate-laws.md has the whole rule.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from levtool.api.stored_laws import at_conditions, conditions_in, temperature_notes
from levtool.curves.feed import FEED_SYMBOLS, Feed, differ, epsilons_differ
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.formats.law import is_fed_as_flows, is_gas, settings_of
from levtool.options import parse_option
from levtool.reactors.problem import Problem, feed_of
from levtool.units.numbers import listing
from levtool.units.quantity import Quantity


@dataclass(frozen=True)
class Draft:
    """A problem that later settings may still change.

    Attributes:
        stored: its table, before any change of conditions.
        feed_of_rise: the law's `feed` at the time when its `adiabatic_rise` was given.
        notes: on what was read, and what gave way. They outlast a change of conditions, as a table's do not.
        flow_note: on what last became of the flow.
    """

    problem: Problem
    stored: RateTable
    feed_of_rise: Any = None
    notes: tuple[str, ...] = ()
    flow_note: str | None = None

    @classmethod
    def of(cls, problem: Problem) -> "Draft":
        return cls(problem, problem.table, settings_of(problem.table).get("feed"))

    def with_notes(self, notes: list[str]) -> "Draft":
        return replace(self, notes=(*self.notes, *notes))

    def updated(self, settings: Mapping[str, Any]) -> "Draft":
        """With these settings, which were given together. The conditions among them go to the rate law."""
        conditions, given = conditions_in(settings), feed_of(settings)
        notes: list[str] = []
        table = at_conditions(self.problem.table, conditions, notes)
        if not settings_of(table):
            return replace(self, problem=self.problem.updated(settings))
        _require_agreement(given, conditions, table)
        kept = _earlier_feed(self.problem.feed, conditions, table, notes)
        problem = replace(self.problem, table=table, feed=kept).updated(settings)
        feed_of_rise = self.feed_of_rise
        if "adiabatic_rise" in conditions:
            feed_of_rise = settings_of(table)["feed"]
        flow_note = self._flow_note(problem, given, conditions)
        return Draft(problem, self.stored, feed_of_rise, (*self.notes, *notes), flow_note)

    def finished(self) -> Problem:
        """The problem, now that nothing more will be given."""
        table = self.problem.table
        notes = [*table.notes, *self.notes]
        if settings_of(table):
            notes += temperature_notes(self.stored, table)
            notes += self._rise_notes()
        if self.flow_note:
            notes.append(self.flow_note)
        if len(notes) == len(table.notes):
            return self.problem
        return replace(self.problem, table=replace(table, notes=tuple(notes)))

    def _rise_notes(self) -> list[str]:
        from levtool.kinetics.reaction import parse_reaction  # here, so that a table loads no kinetics
        from levtool.kinetics.rise import notes_on_reused_rise

        law = settings_of(self.problem.table)
        if "adiabatic_rise" not in law or self.feed_of_rise is None:
            return []
        rise = parse_option("adiabatic_rise", law["adiabatic_rise"])
        reaction = parse_reaction(law["reaction"])
        return notes_on_reused_rise(rise, self.feed_of_rise, law["feed"], reaction, is_gas(law))

    def _flow_note(self, changed: Problem, given: Feed, conditions: Mapping[str, Any]) -> str | None:
        """Says if the flow is now stated in another way, or is the same while C_A0 is not."""
        before, after = _flows_of(self.problem), _flows_of(changed)
        if given.flows() or is_fed_as_flows(conditions.get("feed")):
            if not before or before.keys() & after.keys():
                return None
            earlier = listing([f"{FEED_SYMBOLS[name]} = {value}" for name, value in before.items()])
            return f"{_symbols(after)} takes the place of {earlier}, which was given before it."
        if changed.feed.flows() and differ(self.problem.table.feed.ca0, changed.table.feed.ca0):
            return f"The flow stays as it was given, as {_symbols(after)}, at the new C_A0."
        return self.flow_note


def _require_agreement(given: Feed, conditions: Mapping[str, Any], law: RateTable) -> None:
    """A `feed` or a `pressure` fixes C_A0, so one that is given beside it must be the same."""
    fixing = [f"`{name}`" for name in ("feed", "pressure") if name in conditions]
    ca0 = given.completed().ca0
    if fixing and differ(ca0, law.feed.ca0):
        fault, remedy = f"`ca0` is {ca0}", "Leave `ca0` out."
        if given.ca0 is None:
            fault, remedy = f"`fa0` over `v0` is {ca0}", "Give only one of those two flows."
        raise LevtoolError(f"{fault}, but with this {listing(fixing)} C_A0 is {law.feed.ca0}. {remedy}")
    own_epsilon = law.feed.epsilon or 0.0
    if "feed" in conditions and _epsilon_differs(given, law):
        raise LevtoolError(
            f"`epsilon` is {given.epsilon:g}, but with this `feed` it is {own_epsilon:g}. "
            "Leave `epsilon` out."
        )


def _earlier_feed(earlier: Feed, conditions: Mapping[str, Any], law: RateTable, notes: list[str]) -> Feed:
    """The feed values that were given before these conditions, without those that the conditions set anew."""
    kept = earlier
    setting_ca0 = {"feed", "pressure"}
    if "pressure" in settings_of(law):
        setting_ca0.add("temperature")  # C_A0 = y_A0 P/(RT)
    names = [f"`{name}`" for name in conditions if name in setting_ca0]
    if names:
        ca0 = earlier.completed().ca0
        kept = replace(kept, ca0=None)
        if kept.fa0 and kept.v0:
            kept = replace(kept, v0=None)  # together they would state the earlier C_A0
        if differ(ca0, law.feed.ca0):
            notes.append(f"The earlier C_A0 = {ca0} gives way to the new {listing(names)}.")
    if "feed" in conditions:
        kept = replace(kept, epsilon=None)
        if _epsilon_differs(earlier, law):
            notes.append(f"The earlier epsilon = {earlier.epsilon:g} gives way to the new `feed`.")
    if is_fed_as_flows(conditions.get("feed")):
        kept = replace(kept, fa0=None, v0=None)
    return kept


def _epsilon_differs(feed: Feed, law: RateTable) -> bool:
    return feed.epsilon is not None and epsilons_differ(feed.epsilon, law.feed.epsilon)


def _flows_of(problem: Problem) -> dict[str, Quantity]:
    return problem.feed.flows() or problem.table.feed.flows()


def _symbols(flows: Mapping[str, Quantity]) -> str:
    """Without their values, since each student may have their own."""
    return listing([FEED_SYMBOLS[name] for name in flows])
