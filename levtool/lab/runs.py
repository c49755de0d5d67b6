"""Whatever was measured in a set of runs, brought to one form: conversion against V/F_A0, or t/C_A0."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from levtool.curves import Array
from levtool.curves.feed import Feed
from levtool.curves.table import conversion_of, titled
from levtool.errors import LevtoolError, error_context
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity, RateUnit
from levtool.units.unit import Unit

_AT_THE_START = 0.03  # a reading within this conversion of the start agrees with it
_NO_CONVERSION = 0.005


@dataclass(frozen=True, eq=False)
class Series:
    """A column of measurements. `elapsed` marks times that were counted from the first row's clock."""

    values: Array
    unit: Unit | None = None
    title: str = ""
    elapsed: bool = False


@dataclass(frozen=True)
class Conditions:
    """What was the same in every run."""

    feed: Feed = field(default_factory=Feed)
    size: Quantity | None = None
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True, eq=False)
class Runs:
    """`t` is such that X/t, or dX/dt, is a rate in `rate_unit`.

    Times `per_time` it is the column it came from.
    """

    t: Array
    x: Array
    ca0: Array | None
    ca_unit: Unit | None
    epsilon: float
    rate_unit: RateUnit | None = None
    free_start: bool = False
    in_concentration: bool = False
    rigid: bool = False
    time_title: str = ""
    per_time: float = 1.0
    notes: tuple[str, ...] = ()

    @property
    def concentration_title(self) -> str:
        return "C_A/C_A0" if self.ca0 is None else titled("C_A", self.ca_unit)


def runs_of(columns: Mapping[str, Series], conditions: Conditions, reactor: str) -> Runs:
    """`columns` go by their role in the readers' glossary, with "signal" for any other reading."""
    count = len(next(iter(columns.values())).values)
    known = dict(columns)
    stated = conditions.feed.stated() | ({"volume": conditions.size} if conditions.size else {})
    for name, value in stated.items():
        if name != "epsilon" and not (name == "volume" and "mass" in known):
            known.setdefault(name, Series(np.full(count, value.value), value.unit))
    if "ca" in known and "ca0" in known:
        with error_context("--ca0"):
            factor = Quantity(1, known["ca0"].unit).to(known["ca"].unit)
        known["ca0"] = Series(known["ca0"].values * factor, known["ca"].unit or known["ca0"].unit)

    axis = next(
        (known[name] for name in ("size_per_feed", "tau", "time", "volume", "mass") if name in columns), None
    )
    notes: list[str] = []
    runs = _progress(known, conditions, axis if reactor != "cstr" else None, notes)
    if runs.ca0 is not None:
        known["ca0"] = Series(runs.ca0, runs.ca_unit)
    if reactor == "batch":
        time = known["time"]
        shift = time.values.min() if runs.free_start else 0.0
        known["tau"] = replace(time, values=time.values - shift)
        if shift:
            notes.append(f"The run is taken to start at the first row, t = {figures(shift)}.")
    t, unit = _contact(known, reactor)
    rate_unit = _rate_unit(unit) if unit else None
    if unit is None:
        notes.append(
            "Some units are not given, so the rates have none. Write them in the headers, like t (min)."
        )
    elif rate_unit is None:
        raise LevtoolError(
            f"these columns give a rate in {unit}, which is not a rate's unit. Check the headers and flags."
        )
    else:
        t = t / unit.factor(rate_unit.whole)
    shown = known["tau"] if reactor == "batch" else axis
    steady = shown is not None and t.max() > 0 and np.allclose(shown.values / shown.values.max(), t / t.max())
    title = shown.title if shown and steady else titled("V/F_A0", rate_unit and rate_unit.whole**-1)
    per_time = float(shown.values.max() / t.max()) if shown and steady else 1.0
    return replace(runs, t=t, rate_unit=rate_unit, time_title=title, per_time=per_time, notes=tuple(notes))


def _progress(
    known: Mapping[str, Series], conditions: Conditions, axis: Series | None, notes: list[str]
) -> Runs:
    """The conversion of each run, from whatever was measured."""
    epsilon = conditions.feed.epsilon or 0.0
    ca0 = known.get("ca0")
    if ca0 is None and "fa0" in known and "v0" in known:
        fa0, v0 = known["fa0"], known["v0"]
        one = (Quantity(1, fa0.unit) / Quantity(1, v0.unit)).tidy(("amount", "mass"), "volume")
        unit = known["ca"].unit if "ca" in known and known["ca"].unit else one.unit
        ca0 = Series(fa0.values / v0.values * one.to(unit), unit)
    runs = Runs(
        np.empty(0),
        np.empty(0),
        ca0.values if ca0 else None,
        ca0.unit if ca0 else None,
        epsilon,
        free_start=bool(axis and axis.elapsed),
    )

    def at_start(series: Series, what: str, flag: str) -> float:
        first = None if axis is None else axis.values == axis.values.min()
        if axis is None or first is None or (axis.values.min() > 0 and "time" not in known):
            raise LevtoolError(f"the runs do not show {what}. Give it with {flag}.")
        value = float(series.values[first].mean())
        notes.append(
            f"{what[0].upper() + what[1:]} is taken from the first row: {Quantity(value, series.unit)}."
        )
        return value

    if "x" in known:
        if ca0 is None and "ca" in known:
            ca, x = known["ca"], known["x"].values
            feeds = (ca.values * (1 + epsilon * x) / np.maximum(1 - x, 1e-9))[x < 1]
            runs = replace(runs, ca0=np.full_like(x, float(f"{np.median(feeds):.6g}")), ca_unit=ca.unit)
        return replace(runs, x=known["x"].values)
    if "ca" in known:
        ca = known["ca"]
        if ca0 is None:
            runs = replace(
                runs,
                ca0=np.full_like(ca.values, at_start(ca, "C_A0", "--ca0")),
                ca_unit=ca.unit,
                free_start=True,
            )
        assert runs.ca0 is not None
        if np.any(ca.values > 1.2 * runs.ca0):
            raise LevtoolError(
                f"C_A reaches {figures(ca.values.max())}, well above the feed's. "
                "Check --ca0, and that the column is the reactant's."
            )
        return replace(runs, x=conversion_of(ca.values, runs.ca0, epsilon), in_concentration=True)

    rigid = "pressure" in known
    signal = known["pressure" if rigid else "signal"]
    start, free_start = conditions.start, runs.free_start
    if rigid and epsilon and conditions.end is not None:
        start = _starting_pressure(conditions.end, epsilon, start, signal.unit, notes)
        if conditions.start is None and axis is not None:
            free_start = _starts_at_first_row(axis, (signal.values - start) / (conditions.end - start), notes)
    elif start is None:
        start, free_start = at_start(signal, "the starting value", "--signal-start"), True
    end = start * (1 + epsilon) if rigid and conditions.end is None and epsilon else conditions.end
    if end is None or end == start:
        either = "--epsilon (the change in moles) or " if rigid else ""
        raise LevtoolError(f'"{signal.title}" needs its value at full conversion. Give {either}--signal-end.')
    x = (signal.values - start) / (end - start)
    if x.max() > 1.1 or x.min() < -0.1:
        raise LevtoolError(
            f'"{signal.title}" leaves the range from {start:g} to {end:g}. '
            "Check --signal-start and --signal-end."
        )
    if rigid:
        epsilon = end / start - 1
    elif epsilon:
        x = conversion_of(1 - x, 1.0, epsilon)
    return replace(runs, x=x, epsilon=epsilon, rigid=rigid, free_start=free_start)


def _starting_pressure(
    end: float, epsilon: float, given: float | None, unit: Unit | None, notes: list[str]
) -> float:
    """P = P0 (1 + εX) at constant volume, so P0 = P_end / (1 + ε). A `given` P0 must agree."""
    if end <= 0:
        raise LevtoolError(f"--signal-end is {end:g}, but an absolute pressure is above zero. Correct it.")
    start = end / (1 + epsilon)
    if given is None:
        notes.append(
            f"The starting pressure follows from the final one and epsilon: {Quantity(start, unit)}."
        )
        return start
    if abs(given - start) > _AT_THE_START * abs(end - start):
        raise LevtoolError(
            f"--signal-end {end:g} and epsilon = {epsilon:g} give a starting pressure of {figures(start)}, "
            f"but --signal-start is {given:g}. Give only two of them."
        )
    return given


def _starts_at_first_row(time: Series, x: Array, notes: list[str]) -> bool:
    """Whether time is to be counted from the first row, and not from the zero of its column."""
    first = float(x[time.values == time.values.min()].mean())
    at_zero = time.elapsed or time.values.min() <= 0
    if first < -_AT_THE_START or (first > _AT_THE_START and at_zero and not time.elapsed):
        notes.append(
            f"Warning: with that starting pressure, the first row is at X = {figures(first, 2)}, and not 0. "
            "Check --epsilon and --signal-end, and that the pressures are absolute."
        )
    return bool(at_zero or first < _NO_CONVERSION)


def _contact(known: Mapping[str, Series], reactor: str) -> tuple[Array, Unit | None]:
    """V/F_A0 for each run, and the unit of its reciprocal."""
    size = "mass" if "mass" in known else "volume"
    time = "tau" if "tau" in known else "time"
    ways = [([time], ["ca0"])]
    if reactor != "batch":
        ways = [(["size_per_feed"], []), *ways, ([size], ["v0", "ca0"]), ([size], ["fa0"])]
        ways.sort(key=lambda way: "fa0" not in way[1] or not ("fa0" in known and known["fa0"].title))
    for above, below in ways:
        if all(name in known for name in above + below):
            values, unit = known[above[0]].values, known[above[0]].unit
            for name in below:
                own = known[name].unit
                values, unit = values / known[name].values, unit and own and unit / own
            return values, unit and unit**-1
    if time in known or ("v0" in known and size in known):
        raise LevtoolError(
            'a rate needs the concentration that X is a share of. Give it like --ca0 "1 mol/L".'
        )
    if size in known:
        raise LevtoolError("a rate needs the laboratory's feed. Give --fa0, or --v0 and --ca0.")
    raise LevtoolError(
        "a rate needs the size of the laboratory reactor. Give it like --volume 0.1L, or as a catalyst mass."
    )


def _rate_unit(unit: Unit) -> RateUnit | None:
    """The rate's unit, made of the terms of one with the same dimension."""
    above, below = (Unit(tuple(term for term in unit.terms if term[1] * sign > 0)) for sign in (1, -1))
    amount, time = above.part("amount", "mass"), below.part("time")
    for basis in (below.part("mass"), below.part("volume")):
        if amount and basis and time and (amount / basis / time).dimension == unit.dimension:
            return RateUnit(amount, basis, time)
    return None
