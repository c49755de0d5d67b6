"""What a law says that each of a study's readings should be."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from levtool.curves import Array
from levtool.lab.fitting.balances import Index, plug_flow_extents, stirred_tank_extents
from levtool.lab.fitting.feeds import Feeds, alike, feeds_of
from levtool.lab.fitting.law import Law
from levtool.lab.fitting.rounding import rounding_steps
from levtool.lab.fitting.study import Readings, Study

SIGNAL_START = "signal_start"
SIGNAL_END = "signal_end"

Constants = Mapping[str, float]


class Model:
    """A study, made ready to be compared with any law.

    What a run started from may itself be a reading: a species' feed, or the signal at X = 0. Each such
    `start` is fitted for each run, as a shift from the value read. Otherwise one reading's error would pass
    for a property of the whole run. A starting pressure takes the feed and the final pressure with it, as
    far as they were worked out from it.

    The readings of all the columns are held end to end in `measured`, and `row` and `column` say where each
    came from. A reading at t = 0 that only repeats the feed tests no law, and is not among them.
    """

    def __init__(self, study: Study) -> None:
        self.study = study
        self.feeds = feeds_of(study)
        self.time = np.zeros(len(study.run)) if study.time is None else study.time
        self.table = np.array([readings.values for readings in study.readings], dtype=float)
        self.has_signal = any(readings.kind in ("signal", "pressure") for readings in study.readings)
        self.fits_signal_end = self.has_signal and study.signal_end is None
        self.examples, self.feed_of_row = alike(self.feeds)
        self.starts = self._starts()
        self.column, self.row = np.nonzero(np.isfinite(self.table) & ~self._repeats_the_feed())
        self.measured = self.table[self.column, self.row]
        self.run = study.run[self.row]

    def readings(self, law: Law, constants: Constants, shifts: Array | None = None) -> Array:
        """The law's value of each column at each row. `shifts` has a row for each start."""
        with np.errstate(all="ignore"):
            if self.study.reactor is None:
                rate = law.expression.evaluate({**constants, **self.measured_variables(law)})
                return np.broadcast_to(rate, self.table.shape)
            feeds, signal_start, signal_end = self._shifted(shifts)
            extent = self._extents(feeds, law, constants)
            if self.fits_signal_end and SIGNAL_END in constants:
                signal_end = np.full_like(signal_end, constants[SIGNAL_END])
            columns = [
                _reading(each, feeds, extent, signal_start, signal_end) for each in self.study.readings
            ]
            return np.array(columns)[:, :, 0]

    def predicted(self, law: Law, constants: Constants, shifts: Array | None = None) -> Array:
        """The law's counterpart of `measured`."""
        return np.asarray(self.readings(law, constants, shifts)[self.column, self.row])

    def conversions(self, law: Law, constants: Constants, shifts: Array | None = None) -> Array:
        """The law's X at each row."""
        feeds, _, _ = self._shifted(shifts)
        with np.errstate(all="ignore"):
            return np.asarray(self._extents(feeds, law, constants) * feeds.conversion_per_extent)[:, 0]

    def later(self, factor: float) -> "Model":
        """The same readings, with every time longer by a factor."""
        later = copy(self)
        later.time = self.time * factor
        return later

    def measured_variables(self, law: Law) -> dict[str, Array]:
        """The law's variables where the rates were measured."""
        values = {"T": self.feeds.temperature[:, 0]}
        for name, variable in law.variables.items():
            columns = self.study.pressures if variable.kind == "pressure" else self.study.concentrations
            values[name] = columns[variable.species]
        return values

    @cached_property
    def rounding(self) -> Array:
        """The step of the last figure of each of `measured`."""
        columns = [self.measured[self.column == column] for column in np.unique(self.column)]
        return np.concatenate([rounding_steps(readings) for readings in columns])

    @cached_property
    def signal_range(self) -> float:
        return float(
            np.nanmax(self._signal) - np.nanmin(self._signal) or np.nanmax(np.abs(self._signal)) or 1
        )

    @cached_property
    def signal_start(self) -> Array:
        """The signal at X = 0 for each row: as it was given, or else its run's earliest reading."""
        if self.study.signal_start is not None:
            return self.study.signal_start
        start = np.zeros(len(self.time))
        for run in np.unique(self.study.run):
            rows = np.flatnonzero((self.study.run == run) & np.isfinite(self._signal))
            if len(rows):
                start[self.study.run == run] = self._signal[rows[np.argmin(self.time[rows])]]
        return start

    @cached_property
    def signal_end(self) -> Array:
        """The signal at X = 1 for each row: as it was given, or else a first guess."""
        end = self.study.signal_end
        if end is None:
            end = self.guess_of_signal_end
        return np.full(len(self.time), end, dtype=float)

    @property
    def guess_of_signal_end(self) -> float:
        """A little past the furthest reading."""
        if np.nansum(self._signal - self.signal_start) > 0:
            return float(np.nanmax(self._signal) + 0.1 * self.signal_range)
        return float(np.nanmin(self._signal) - 0.1 * self.signal_range)

    @cached_property
    def measured_extent(self) -> Array:
        """ξ as each row's readings give it, with no law. It is NaN in a row without a reading."""
        feeds, start, end = self._shifted(None)
        extent = np.full(len(self.time), np.nan)
        with np.errstate(all="ignore"):
            for readings in self.study.readings:
                # Times 1 + εX, every kind of reading is linear in ξ: two trial extents give the root.
                misses = [
                    (_reading(readings, feeds, trial, start, end) - readings.values[:, np.newaxis])
                    * (1 if readings.kind == "conversion" else feeds.expansion(trial))
                    for trial in (0 * feeds.ca0, feeds.ca0 / 2)
                ]
                root = (feeds.ca0 / 2 * misses[0] / (misses[0] - misses[1]))[:, 0]
                extent = np.where(np.isfinite(extent), extent, root)
        return np.where(np.isfinite(extent), extent, np.nan)

    @cached_property
    def _signal(self) -> Array:
        for readings in self.study.readings:
            if readings.kind in ("signal", "pressure"):
                return readings.values
        return np.zeros(len(self.time))

    def _starts(self) -> dict[str, Index]:
        """Each start that is fitted, with the runs in which it is."""
        study = self.study
        starts = {}
        for readings in study.readings:
            has_reading = np.isfinite(readings.values)
            at_zero = has_reading & (self.time == 0)
            if readings.kind in ("signal", "pressure"):
                if study.signal_start is None:
                    starts[SIGNAL_START] = np.unique(study.run[has_reading])
                elif study.feed_is_a_reading:
                    starts[SIGNAL_START] = np.unique(study.run[at_zero])
            elif readings.kind == "concentration" and study.feed_is_a_reading:
                species = readings.species or study.reaction.first_reactant
                feed = self.feeds.amounts[species][:, 0]
                starts[species] = self._runs_that_start_at(feed, readings.values, at_zero & (feed != 0))
        return {name: runs for name, runs in starts.items() if len(runs)}

    def _runs_that_start_at(self, start: Array, values: Array, at_zero: NDArray[np.bool_]) -> Index:
        """Those whose `start` is their reading at time zero, or lies among several such readings."""
        run = self.study.run
        slack = 1e-9 * np.abs(start)
        return np.intersect1d(
            run[at_zero & (values <= start + slack)], run[at_zero & (values >= start - slack)]
        )

    def _repeats_the_feed(self) -> NDArray[np.bool_]:
        repeats = np.zeros(self.table.shape, dtype=bool)
        if self.study.reactor is None:
            return repeats
        feeds, signal_start, signal_end = self._shifted(None)
        for index, readings in enumerate(self.study.readings):
            fed = _reading(readings, feeds, feeds.ca0 * feeds.x_in, signal_start, signal_end)[:, 0]
            start = {"signal": SIGNAL_START, "pressure": SIGNAL_START, "conversion": ""}.get(
                readings.kind, readings.species or self.study.reaction.first_reactant
            )
            is_fitted = np.isin(self.study.run, self.starts.get(start, []))
            repeats[index] = (self.time == 0) & np.isclose(readings.values, fed, 1e-9, 0) & ~is_fitted
        return repeats

    def _shifted(self, shifts: Array | None) -> tuple[Feeds, Array, Array]:
        """The feeds, and the signal's two ends. A shift is a share of a feed, or of the signal's range."""
        amounts, start, end = dict(self.feeds.amounts), self.signal_start, self.signal_end
        effects = self.study.start_effects
        for name, by_run in zip(self.starts, [] if shifts is None else shifts, strict=False):
            shift = by_run[self.study.run]
            if name != SIGNAL_START:
                amounts[name] = amounts[name] * (1 + shift[:, np.newaxis])
                continue
            move = shift * self.signal_range
            start = start + move
            if effects is not None:
                end = end + effects.end * move
                for species in amounts.keys() & effects.feeds.keys():
                    amounts[species] = amounts[species] * (1 + effects.feeds[species] * move)[:, np.newaxis]
        return replace(self.feeds, amounts=amounts), start[:, np.newaxis], end[:, np.newaxis]

    def _extents(self, feeds: Feeds, law: Law, constants: Constants) -> Array:
        if self.study.reactor == "cstr":
            extents = stirred_tank_extents(feeds.course(law, constants), self.time, self.measured_extent)
        else:
            course = feeds.taken(self.examples).course(law, constants)
            extents = plug_flow_extents(course, self.feed_of_row, self.time)
        return extents[:, np.newaxis]


def _reading(
    readings: Readings, feeds: Feeds, extent: Array, signal_start: Array, signal_end: Array
) -> Array:
    conversion = extent * feeds.conversion_per_extent
    if readings.kind == "conversion":
        return conversion
    if readings.kind == "concentration":
        return feeds.amount(readings.species or feeds.study.reaction.first_reactant, extent)
    return signal_end + (signal_start - signal_end) * (1 - conversion) / feeds.expansion(extent)


def rows_of(study: Study, rows: Index) -> Study:
    """The study with only these rows, which may repeat."""

    def taken(values: Array | None) -> Array | None:
        return None if values is None else values[rows]

    signal_end = study.signal_end
    if isinstance(signal_end, np.ndarray):
        signal_end = signal_end[rows]
    return replace(
        study,
        readings=tuple(replace(readings, values=readings.values[rows]) for readings in study.readings),
        run=study.run[rows],
        places=tuple(study.places[row] for row in rows),
        concentrations={name: values[rows] for name, values in study.concentrations.items()},
        pressures={name: values[rows] for name, values in study.pressures.items()},
        time=taken(study.time),
        x_in=taken(study.x_in),
        epsilon=taken(study.epsilon),
        temperature=taken(study.temperature),
        signal_start=taken(study.signal_start),
        signal_end=signal_end,
        start_effects=study.start_effects.rows(rows) if study.start_effects else None,
    )
