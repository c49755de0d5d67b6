"""Whatever was measured in a set of runs, brought to one form: conversion against V/F_A0, or t/C_A0."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.table import titled
from levtool.errors import LevtoolError, error_context
from levtool.lab.conversion import READINGS, Conditions, FirstReading, Series, conversions_of
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity, RateUnit
from levtool.units.unit import Unit

__all__ = ["Conditions", "Runs", "Series", "runs_of"]

# The columns that may say how long A had to react. The first that the file has is the one plotted.
_TIME_LIKE = ("size_per_feed", "tau", "time", "volume", "mass")
_OFF_THE_START = 0.05  # a conversion that is more than the error of a first reading


@dataclass(frozen=True, eq=False)
class Runs:
    """The conversion `x` in each run, against a `t` such that X/t, or dX/dt, is a rate in `rate_unit`."""

    t: Array  # V/F_A0, or t/C_A0 for a batch
    t_from: tuple[str, ...]  # the columns and stated values that gave it
    x: Array
    ca0: Array | None
    ca_unit: Unit | None
    epsilon: float
    rate_unit: RateUnit | None
    free_start: bool  # X at t = 0 is itself only a measurement
    in_concentration: bool  # it was C_A that was measured
    rigid: bool  # a gas at constant volume
    time_title: str  # of the user's own column, which is `t` times `time_scale`
    time_scale: float
    notes: tuple[str, ...]
    reading: Series  # as it is in the file
    first_reading: FirstReading | None  # if X counts from one

    @property
    def has_one_feed(self) -> bool:
        return self.ca0 is None or bool(np.ptp(self.ca0) <= X_TOLERANCE * self.ca0[0])

    @property
    def informative(self) -> NDArray[np.bool_]:
        """X = 0 at t = 0 says nothing, unless it was measured."""
        return (self.t > 0) | self.free_start

    def unused_start_notes(self, scatter: float) -> list[str]:
        """A warning if a reading at t = 0, which the fit does not use, is not at X = 0."""
        is_off = ~self.informative & (np.abs(self.x) > max(_OFF_THE_START, 4 * scatter))
        if not is_off.any():
            return []
        row = np.argmax(is_off)
        return [
            f"Warning: {self.reading.place(row)} is at the start, but its reading means X = "
            f"{figures(self.x[row], 2)}, and is not used. Check it and the starting value."
        ]

    @property
    def concentration_title(self) -> str:
        if self.ca0 is None:
            return "C_A/C_A0"
        return titled("C_A", self.ca_unit)


def runs_of(columns: Mapping[str, Series], conditions: Conditions, reactor: str) -> Runs:
    """`columns` go by their role in the readers' glossary, with "signal" for any other reading."""
    notes: list[str] = []
    known = _with_conditions(columns, conditions)
    time = next((columns[name] for name in _TIME_LIKE if name in columns), None)
    conversions = conversions_of(known, conditions, None if reactor == "cstr" else time, notes)
    ca0 = ca_unit = None
    if conversions.ca0 is not None:
        ca0, ca_unit = conversions.ca0.values, conversions.ca0.unit
        known["ca0"] = conversions.ca0
    if reactor == "batch":
        time = known["time"]
        if conversions.free_start:
            time = _from_first_row(time, notes)
        elif not time.is_from_mixing and _zero_is_not_the_mixing(time.values, conversions.x):
            notes.append(
                f"Warning: the log begins long after its zero, at t = {time.values.min():.10g}, so the run "
                "is taken to start in the first row. Give the time of mixing with `start`."
            )
            time = _from_first_row(time, [])
            conversions = replace(conversions, free_start=True)
        known["tau"] = time
    size_per_feed, t_from = _size_per_feed(known, reactor)
    t, rate_unit = _in_a_rate_unit(size_per_feed, notes)
    time_title, time_scale = _time_axis(time, t, rate_unit)
    return Runs(
        t=t,
        t_from=t_from,
        x=conversions.x,
        ca0=ca0,
        ca_unit=ca_unit,
        epsilon=conversions.epsilon,
        rate_unit=rate_unit,
        free_start=conversions.free_start,
        in_concentration=conversions.in_concentration,
        rigid=conversions.rigid,
        time_title=time_title,
        time_scale=time_scale,
        notes=tuple(notes),
        reading=next(columns[role] for role in READINGS if role in columns),
        first_reading=conversions.first_reading,
    )


def _with_conditions(columns: Mapping[str, Series], conditions: Conditions) -> dict[str, Series]:
    """The columns, and a constant one for each value that was stated once. C_A0 is in the unit of C_A."""
    count = len(next(iter(columns.values())).values)
    constants = conditions.feed.stated()
    constants.pop("epsilon", None)
    if conditions.size and "mass" not in columns:
        constants["volume"] = conditions.size
    known = dict(columns)
    for name, constant in constants.items():
        known.setdefault(name, Series(np.full(count, constant.value), constant.unit))
    if "ca" in known and "ca0" in known:
        ca, ca0 = known["ca"], known["ca0"]
        with error_context("`ca0`"):
            factor = Quantity(1, ca0.unit).to(ca.unit)
        known["ca0"] = Series(ca0.values * factor, ca.unit or ca0.unit)
    return known


def _zero_is_not_the_mixing(t: Array, x: Array) -> bool:
    """Whether the wait for the first row is long, yet gave far less than the run's own pace would have."""
    if t.min() <= np.ptp(t) / 2 or not np.ptp(t):
        return False
    pace_before = x[np.argmin(t)] / t.min()
    return bool(pace_before < 0.05 * np.ptp(x) / np.ptp(t))


def _from_first_row(time: Series, notes: list[str]) -> Series:
    start = time.values.min()
    if start:
        notes.append(f"The run is taken to start at the first row, t = {figures(start)}.")
    return replace(time, values=time.values - start)


def _size_per_feed(known: Mapping[str, Series], reactor: str) -> tuple[Series, tuple[str, ...]]:
    """V/F_A0 for each run: as given, or from τ/C_A0, V/(v0 C_A0) or V and F_A0; t/C_A0 for a batch.

    With it come the names of the quantities that were used.
    """
    size = "mass" if "mass" in known else "volume"
    time = "tau" if "tau" in known else "time"
    # Each formula is a column, and the columns that it is divided by. The first that can be used is.
    formulas: list[tuple[str, list[str]]]
    if reactor == "batch":
        formulas = [(time, ["ca0"])]
    else:
        formulas = [("size_per_feed", []), (time, ["ca0"]), (size, ["v0", "ca0"]), (size, ["fa0"])]
        if "fa0" in known and known["fa0"].title:  # measured in each run
            formulas.insert(0, (size, ["fa0"]))
    for numerator, denominators in formulas:
        if known.keys() >= {numerator, *denominators}:
            quotient = known[numerator]
            for name in denominators:
                quotient = _divided(quotient, known[name])
            return quotient, (numerator, *denominators)
    if time in known or ("v0" in known and size in known):
        raise LevtoolError(
            'a rate needs the concentration that X is a share of. Give it like `ca0="1 mol/L"`.'
        )
    if size in known:
        raise LevtoolError("a rate needs the laboratory's feed. Give `fa0`, or `v0` and `ca0`.")
    raise LevtoolError(
        'a rate needs the size of the laboratory reactor. Give it like `volume="0.1L"`, '
        "or as a catalyst mass."
    )


def _divided(numerator: Series, denominator: Series) -> Series:
    """It has a unit only if both have one."""
    values = numerator.values / denominator.values
    if numerator.unit and denominator.unit:
        return Series(values, numerator.unit / denominator.unit)
    return Series(values)


def _in_a_rate_unit(size_per_feed: Series, notes: list[str]) -> tuple[Array, RateUnit | None]:
    """V/F_A0 in the reciprocal of a rate's unit, and that unit."""
    if size_per_feed.unit is None:
        notes.append(
            "Some units are not given, so the rates have none. Write them in the headers, like t (min)."
        )
        return size_per_feed.values, None
    reciprocal = size_per_feed.unit**-1
    rate_unit = rate_unit_of(reciprocal)
    return size_per_feed.values / reciprocal.factor(rate_unit.whole), rate_unit


def rate_unit_of(unit: Unit) -> RateUnit:
    """The rate's unit, made of the terms of one with the same dimension."""
    numerator = Unit(tuple((name, power) for name, power in unit.terms if power > 0))
    denominator = Unit(tuple((name, power) for name, power in unit.terms if power < 0))
    amount = numerator.part("amount", "mass")
    time = denominator.part("time")
    for basis in (denominator.part("mass"), denominator.part("volume")):
        if amount and basis and time and (amount / basis / time).dimension == unit.dimension:
            return RateUnit(amount, basis, time)
    raise LevtoolError(
        f"these columns give a rate in {unit}, which is not a rate's unit. "
        "Check the units in the headers and the options."
    )


def _time_axis(column: Series | None, t: Array, rate_unit: RateUnit | None) -> tuple[str, float]:
    """The plot's title for time, and its ratio to `t`: the user's own column, if proportional to `t`."""
    if column is not None and t.max() > 0:
        longest = column.values.max()
        if np.allclose(column.values / longest, t / t.max()):
            return column.title, float(longest / t.max())
    if rate_unit is None:
        return "V/F_A0", 1.0
    return titled("V/F_A0", rate_unit.whole**-1), 1.0
