"""The conversion in each run, from what was measured: X, C_A, a total pressure, or any linear signal."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from levtool.curves import Array
from levtool.curves.feed import Feed
from levtool.curves.table import conversion_of
from levtool.errors import LevtoolError
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit

READINGS = ("x", "ca", "pressure", "signal")  # the roles of what was measured, in order of preference
FLAT_START = "the flat start"  # the place of a row that is the mean of a log's lead-in
_AT_THE_START = 0.03  # a reading within this conversion of the start agrees with it
_NO_CONVERSION = 0.005
_SAME_FEED = 0.05  # how far a C_A may be from what its X and one feed give, as a share of the feed
_SAME_START = 0.15  # how far apart repeats of the first reading may be, as a share of the range


@dataclass(frozen=True)
class Clock:
    """How a column of clock times was read."""

    first: float  # what the clock showed in the first row, in minutes since 0:00
    in_mm_ss: bool = False  # 1:30 is a minute and a half


@dataclass(frozen=True, eq=False)
class Series:
    """A column of measurements. `elapsed` marks times that were counted from the first row's clock."""

    values: Array
    unit: Unit | None = None
    title: str = ""  # empty for a value that was stated once, and is no column of the file
    elapsed: bool = False
    clock: Clock | None = None
    places: tuple[str, ...] = ()  # each value's row in the file, for a message
    is_from_mixing: bool = False  # the zero of these times is known to be the mixing
    rows_in_first: int = 1  # the first value is the mean of so many of the file's rows

    def rows(self, kept: NDArray[np.bool_]) -> "Series":
        return replace(self, values=self.values[kept], places=tuple(compress(self.places, kept)))

    def place(self, position: int | np.intp) -> str:
        return self.places[position] if self.places else f"reading {position + 1}"


@dataclass(frozen=True)
class Conditions:
    """What was the same in every run."""

    feed: Feed = field(default_factory=Feed)
    size: Quantity | None = None  # the reactor's volume, or its catalyst mass
    signal_start: float | None = None  # the reading at X = 0
    signal_end: float | None = None  # the reading at X = 1

    @property
    def epsilon(self) -> float:
        return self.feed.epsilon or 0.0


@dataclass(frozen=True)
class FirstReading:
    """The reading that stands for X = 0 of a signal or a total pressure. Its error is in every X.

    Attributes:
        moves_end: how far the reading at X = 1 moves with it: 1 + ε for P_end = P0 (1 + ε), and 0 if given.
        count: it is the mean of so many rows.
        is_before_mixing: it is the level of a flat start, whose end was only estimated.
    """

    moves_end: float
    count: int
    is_before_mixing: bool


@dataclass(frozen=True, eq=False)
class Conversions:
    x: Array
    ca0: Series | None
    epsilon: float
    free_start: bool  # X at the first time is itself only a measurement
    in_concentration: bool = False  # it was C_A that was measured
    rigid: bool = False  # a gas at constant volume, followed by its pressure
    first_reading: FirstReading | None = None


def conversions_of(
    columns: Mapping[str, Series], conditions: Conditions, time: Series | None, notes: list[str]
) -> Conversions:
    """`time` is the column that a batch or a tube advances along. The runs of a CSTR have none."""
    ca0 = _feed_concentration(columns)
    epsilon = conditions.epsilon
    free_start = time is not None and time.elapsed

    if "x" in columns:
        x = columns["x"].values
        if ca0 is None and "ca" in columns:
            ca0 = _implied_feed_concentration(columns["ca"], x, epsilon, notes)
        return Conversions(x, ca0, epsilon, free_start)

    first_rows = _rows_at_start(time, is_clock="time" in columns)
    if "ca" in columns:
        ca = columns["ca"]
        if ca0 is None:
            first = _first_reading(ca, first_rows, "C_A0", "`ca0`", notes)
            ca0 = Series(np.full_like(ca.values, first), ca.unit)
            free_start = True
        return Conversions(
            _from_concentration(ca, ca0, epsilon), ca0, epsilon, free_start, in_concentration=True
        )

    rigid = "pressure" in columns
    signal = columns["pressure" if rigid else "signal"]
    start, end = conditions.signal_start, conditions.signal_end
    first_reading = None
    if rigid and epsilon and end is not None:
        start = _starting_pressure(end, epsilon, start, signal.unit, notes)
        if conditions.signal_start is None and time is not None:
            free_start = _starts_at_first_row(time, (signal.values - start) / (end - start), notes)
    elif start is None:
        start = _first_reading(signal, first_rows, "the starting value", "`signal_start`", notes)
        moves_end = 1 + epsilon if end is None else 0.0
        is_before_mixing = time is not None and time.elapsed and signal.place(0) == FLAT_START
        first_reading = FirstReading(moves_end, signal.rows_in_first, is_before_mixing)
        free_start = True
    if rigid:
        x, epsilon = _from_pressure(signal, start, end, epsilon)
    else:
        x = _from_signal(signal, start, end, epsilon)
    return Conversions(x, ca0, epsilon, free_start, rigid=rigid, first_reading=first_reading)


def _feed_concentration(columns: Mapping[str, Series]) -> Series | None:
    """C_A0 as it was given, or F_A0/v0 in the unit of C_A."""
    if "ca0" in columns:
        return columns["ca0"]
    if "fa0" not in columns or "v0" not in columns:
        return None
    fa0, v0 = columns["fa0"], columns["v0"]
    quotient = (Quantity(1, fa0.unit) / Quantity(1, v0.unit)).tidy(("amount", "mass"), "volume")
    unit = quotient.unit
    if "ca" in columns and columns["ca"].unit:
        unit = columns["ca"].unit
    return Series(fa0.values / v0.values * quotient.to(unit), unit)


def one_feed(feeds: Series, notes: list[str]) -> Series:
    """The mean, in each row, of a feed that was measured several times."""
    if not np.ptp(feeds.values):
        return feeds
    mean = float(f"{feeds.values.mean():.6g}")
    notes.append(
        f'"{feeds.title}" runs from {feeds.values.min():g} to {feeds.values.max():g}. '
        f"That is taken as one feed of {Quantity(mean, feeds.unit)}."
    )
    return replace(feeds, values=np.full_like(feeds.values, mean))


def implied_feed(ca: Array, x: Array, epsilon: float) -> float | None:
    """C_A0 = C_A (1 + εX)/(1 - X): the median of the rows, to six figures. None if they disagree on it."""
    share_left = (1 - x) / (1 + epsilon * x)
    if not np.any(x < 1):
        return None
    ca0 = float(np.median(ca[x < 1] / share_left[x < 1]))
    # Near full conversion, a small error in X is a large one in C_A0, so the test is on C_A.
    allowed = ca0 * np.minimum(_SAME_FEED, 0.02 + 0.1 * share_left)
    if np.any(np.abs(ca - ca0 * share_left) > allowed):
        return None
    return float(f"{ca0:.6g}")


def _implied_feed_concentration(ca: Series, x: Array, epsilon: float, notes: list[str]) -> Series:
    ca0 = implied_feed(ca.values, x, epsilon)
    if ca0 is None:
        of_each_row = np.where(x < 1, ca.values * (1 + epsilon * x) / np.maximum(1 - x, 1e-9), np.nan)
        extremes = [np.nanargmin(of_each_row), np.nanargmax(of_each_row)] if np.any(x < 1) else []
        shown = "".join(f", {figures(of_each_row[row], 3)} in {ca.place(row)}" for row in extremes)
        raise LevtoolError(
            f'X and "{ca.title}" do not agree on one C_A0{shown}. If that column is the feed, name it '
            'like "CA0 (mol/L)", in the file or with `column`. Otherwise check `epsilon`, or give `ca0`.'
        )
    notes.append(f'C_A0 follows from X and "{ca.title}": {Quantity(ca0, ca.unit)}.')
    return Series(np.full_like(x, ca0), ca.unit)


def _rows_at_start(time: Series | None, is_clock: bool) -> NDArray[np.bool_] | None:
    """A run may start at any time on a clock, but a tube shows its feed only at its inlet."""
    if time is None or (time.values.min() > 0 and not is_clock):
        return None
    return np.asarray(time.values == time.values.min())


def _first_reading(
    readings: Series, first_rows: NDArray[np.bool_] | None, what: str, option: str, notes: list[str]
) -> float:
    if first_rows is None:
        raise LevtoolError(f"the runs do not show {what}. Give it with {option}.")
    first = readings.rows(first_rows)
    if np.ptp(first.values) > _SAME_START * np.ptp(readings.values):
        low, high = np.argmin(first.values), np.argmax(first.values)
        raise LevtoolError(
            f"the rows at the start disagree on {what}: {first.values[low]:g} in {first.place(low)}, and "
            f"{first.values[high]:g} in {first.place(high)}. If they are of one run, give it with {option}. "
            "If not, choose one with `where`, or fit one law to them all with levtool fit."
        )
    value = float(first.values.mean())
    source = FLAT_START if first.places == (FLAT_START,) else "the first row"
    notes.append(f"{what[0].upper()}{what[1:]} is taken from {source}: {Quantity(value, readings.unit)}.")
    return value


def _from_concentration(ca: Series, ca0: Series, epsilon: float) -> Array:
    if np.any(ca.values > 1.2 * ca0.values):
        row = np.argmax(ca.values - 1.2 * ca0.values)
        raise LevtoolError(
            f"C_A reaches {figures(ca.values[row])} in {ca.place(row)}, well above the feed's "
            f"{figures(ca0.values[row])}. Check that reading, the first one and `ca0`, and that "
            "the column is the reactant's."
        )
    return conversion_of(ca.values, ca0.values, epsilon)


def _from_pressure(pressure: Series, start: float, end: float | None, epsilon: float) -> tuple[Array, float]:
    """X and ε, from P = P0 (1 + εX) at constant volume."""
    if end is None and epsilon:
        end = start * (1 + epsilon)
    if end is None or end == start:
        raise LevtoolError(
            f'"{pressure.title}" needs its value at full conversion. '
            "Give `epsilon` (the change in moles) or `signal_end`."
        )
    return _share_of_range(pressure, start, end), end / start - 1


def _from_signal(signal: Series, start: float, end: float | None, epsilon: float) -> Array:
    """X from a reading that is linear in C_A, such as an absorbance or a conductivity."""
    if end is None or end == start:
        raise LevtoolError(f'"{signal.title}" needs its value at full conversion. Give `signal_end`.')
    share = _share_of_range(signal, start, end)  # 1 - C_A/C_A0
    if epsilon:
        return conversion_of(1 - share, 1.0, epsilon)
    return share


def _share_of_range(signal: Series, start: float, end: float) -> Array:
    share = (signal.values - start) / (end - start)
    if share.max() > 1.1 or share.min() < -0.1:
        raise LevtoolError(
            f'"{signal.title}" leaves the range from {start:g} to {end:g}, farthest in '
            f"{signal.place(np.argmax(np.abs(share - 0.5)))}. "
            "Check that reading, `signal_start` and `signal_end`."
        )
    return share


def _starting_pressure(
    end: float, epsilon: float, given: float | None, unit: Unit | None, notes: list[str]
) -> float:
    """P = P0 (1 + εX) at constant volume, so P0 = P_end / (1 + ε). A `given` P0 must agree."""
    if end <= 0:
        raise LevtoolError(f"`signal_end` is {end:g}, but an absolute pressure is above zero. Correct it.")
    start = end / (1 + epsilon)
    if given is None:
        notes.append(
            f"The starting pressure follows from the final one and epsilon: {Quantity(start, unit)}."
        )
        return start
    if abs(given - start) > _AT_THE_START * abs(end - start):
        raise LevtoolError(
            f"`signal_end={end:g}` and epsilon = {epsilon:g} give a starting pressure of {figures(start)}, "
            f"but `signal_start` is {given:g}. Give only two of them."
        )
    return given


def _starts_at_first_row(time: Series, x: Array, notes: list[str]) -> bool:
    """Whether time is to be counted from the first row, and not from the zero of its column."""
    first = float(x[time.values == time.values.min()].mean())
    at_zero = time.elapsed or time.values.min() <= 0
    below_the_start = first < -_AT_THE_START
    converted_at_time_zero = first > _AT_THE_START and at_zero and not time.elapsed
    if below_the_start or converted_at_time_zero:
        notes.append(
            f"Warning: with that starting pressure, the first row is at X = {figures(first, 2)}, and not 0. "
            "Check `epsilon` and `signal_end`, and that the pressures are absolute."
        )
    return bool(at_zero or first < _NO_CONVERSION)
