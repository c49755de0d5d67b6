"""The best fit of one law: from several starts, and with the weights that the scatter calls for."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from levtool.curves import Array
from levtool.lab.fitting.law import Law, Role
from levtool.lab.fitting.least_squares import Estimate, Scale, minimised, scale_of
from levtool.lab.fitting.model import SIGNAL_END, Constants, Model, rows_of
from levtool.lab.fitting.starting_values import starting_values

SCATTERS = ("even", "relative")

_MOST_ROWS_TO_SEARCH = 1500
_REWEIGHTINGS = 6
_ROUGH, _FINE = 1e-5, 1e-12  # the change in the sum of squares at which to stop, as a share of it
_CLEARLY_LIKELIER = 2.0  # in -2 ln L
_RULED_OUT = 4.0
_FEWEST_FOR_OWN_SD = 5  # readings in a column


Progress = Callable[[list[Any], str], Iterable[Any]]


def no_progress(items: list[Any], label: str) -> Iterable[Any]:
    return items


def best_fit(
    model: Model, law: Law, fixed: Constants, scatter: str | None, progress: Progress = no_progress
) -> Estimate:
    """Without a `scatter`, it is even unless relative is clearly likelier."""
    starts = _starts(model, law, fixed)
    scatters = [scatter] if scatter else _possible(model)
    fits = {}
    for each in progress(scatters, "Fitting"):
        starts = _minima(starts, each)
        fits[each] = _reweighted(_on_all_rows(starts[0], model), _ROUGH)
    if len(fits) == 1 or fits["even"].degrees_of_freedom < 1:
        return fits[scatter or "even"]
    best, rival = fits["even"], fits["relative"]
    if best.degrees_of_freedom > 2 and rival.deviance < best.deviance - _CLEARLY_LIKELIER:
        best, rival = rival, best
    if rival.deviance > best.deviance + _RULED_OUT:
        return best
    return replace(best, rival_sd=np.sqrt(rival.variance) * rival.spread)


def polished(estimate: Estimate) -> Estimate:
    """A fit that is close enough to compare with others, taken to the last figure."""
    estimate = _free_to_change_sign(_reweighted(estimate, _FINE))
    return _with_usual_orders(estimate)


def _with_usual_orders(estimate: Estimate) -> Estimate:
    """Where only the sum of the orders is known, as in equimolar runs, the later ones are left elementary."""
    lost = [
        name for name, is_lost in zip(estimate.scales, estimate.linearised.is_lost, strict=True) if is_lost
    ]
    held = estimate
    for name in reversed([name for name in lost if name in estimate.law.usual]):
        if name in held.scales and held.linearised.is_lost[list(held.scales).index(name)]:
            held = minimised(held.holding(name, estimate.law.usual[name]))
    if held.deviance > estimate.deviance + 0.01:
        return estimate
    return replace(held, scales=estimate.scales)


def _possible(model: Model) -> list[str]:
    """Readings that reach zero cannot err by a share of themselves."""
    readings = model.measured
    if model.study.reactor is None:
        readings = readings[readings != 0]  # a blank has no rate under any law
    if np.min(readings) <= 0 <= np.max(readings):
        return ["even"]
    return list(SCATTERS)


def _starts(model: Model, law: Law, fixed: Constants) -> list[Estimate]:
    few = _thinned(model)
    shifts = np.zeros((len(few.starts), len(model.study.run_names)))
    starts = []
    for values in starting_values(few, law, fixed):
        if model.fits_signal_end:
            values[SIGNAL_END] = model.guess_of_signal_end
        scales = {name: scale_of(name, value, law, model) for name, value in values.items()}
        constants = {name: value or scales[name].value(0) for name, value in values.items()}
        starts.append(Estimate(few, law, {**fixed, **constants}, scales, shifts, np.ones(len(few.measured))))
    return starts


def _thinned(model: Model) -> Model:
    """A long log is searched on some of its rows: evenly spread, with the first few of each run."""
    rows = np.arange(len(model.time))
    if len(rows) <= _MOST_ROWS_TO_SEARCH:
        return model
    _, firsts = np.unique(model.study.run, return_index=True)
    kept = (rows % (len(rows) // _MOST_ROWS_TO_SEARCH + 1) == 0) | (model.time == 0)
    if len(firsts) < _MOST_ROWS_TO_SEARCH:
        kept[np.minimum(firsts[:, np.newaxis] + np.arange(3), len(rows) - 1)] = True
    return Model(rows_of(model.study, rows[kept]))


def _minima(starts: list[Estimate], scatter: str) -> list[Estimate]:
    """The different fits that the starts lead to, from the best down."""
    model = starts[0].model
    spread = _shape(model, model.measured, scatter, lowest=0.02) * _column_sizes(model, scatter)
    found: dict[float, Estimate] = {}
    for start in starts:
        fit = minimised(replace(start, spread=spread, scatter=scatter), 1e-3, 30)
        score = fit.deviance + _oddness(fit)
        if all(abs(score - other) > 0.1 for other in found):
            found[score] = fit
    return [found[score] for score in sorted(found)]


def _on_all_rows(estimate: Estimate, model: Model) -> Estimate:
    if estimate.model is model:
        return estimate
    shifts = estimate.shifts
    if list(estimate.model.starts) != list(model.starts):
        shifts = np.zeros((len(model.starts), len(model.study.run_names)))
    return replace(estimate, model=model, shifts=shifts, spread=np.ones(len(model.measured)))


def _oddness(estimate: Estimate) -> float:
    """A handicap for each negative constant: (K + C)^2 also fits with a K that puts a pole among the runs."""
    return _CLEARLY_LIKELIER * sum(scale.is_log and scale.unit < 0 for scale in estimate.scales.values())


def _reweighted(estimate: Estimate, tolerance: float) -> Estimate:
    """Least squares again and again, each time with weights from the last fit, until they settle."""
    for attempt in range(_REWEIGHTINGS):
        spread = _spread(estimate)
        change = np.log(spread / estimate.spread)
        if attempt and np.ptp(change) < 10 * tolerance**0.4:
            break
        estimate = minimised(replace(estimate, spread=spread), tolerance)
    return estimate


def _spread(estimate: Estimate) -> Array:
    """The size of each reading's error: its column's own, times the fitted value if it is relative."""
    model = estimate.model
    predicted = np.where(np.isfinite(estimate.predicted), estimate.predicted, model.measured)
    shape = _shape(model, predicted, estimate.scatter)
    if len(model.table) == 1:
        return shape
    sizes = _column_sizes(model, estimate.scatter)
    counts = np.bincount(model.column)
    if np.min(counts[counts > 0]) < max(_FEWEST_FOR_OWN_SD, estimate.count + 2):
        return shape * sizes  # the fit could pass through so short a column, and take it for exact
    squares = np.bincount(model.column, ((model.measured - predicted) / shape) ** 2)
    return np.asarray(shape * np.maximum(np.sqrt(squares[model.column] / counts[model.column]), 1e-7 * sizes))


def _shape(model: Model, values: Array, scatter: str, lowest: float = 0) -> Array:
    """1, or each value. No reading is taken to be more precise than the smallest that was made."""
    shape = np.ones(len(values))
    if scatter == "even":
        return shape
    for column in np.unique(model.column):
        own = model.column == column
        sizes = np.abs(model.measured[own & (model.measured != 0)])
        if len(sizes):
            shape[own] = np.maximum(np.abs(values[own]), max(np.min(sizes), lowest * np.median(sizes)))
    return shape


def _column_sizes(model: Model, scatter: str) -> Array:
    """Until their own scatter is known, columns count by their size, so that no unit favours one."""
    if scatter == "relative" or len(model.table) == 1:
        return np.ones(len(model.measured))
    sizes = np.max(np.abs(np.nan_to_num(model.table)), axis=1)
    return np.where(sizes > 0, sizes, 1)[model.column]


def _free_to_change_sign(estimate: Estimate) -> Estimate:
    """A typed constant that may be near zero, such as the a of a + b*CA, is fitted on a plain scale."""
    law = estimate.law
    if law.name is not None or not estimate.scales:
        return estimate
    linearised = estimate.linearised
    log_errors = np.sqrt(estimate.variance * np.diag(linearised.inverse))
    scales = dict(estimate.scales)
    for (name, scale), error, is_lost in zip(
        estimate.scales.items(), log_errors, linearised.is_lost, strict=True
    ):
        is_plain = law.roles.get(name) is Role.COEFFICIENT and name not in law.exponentials
        if scale.is_log and is_plain and (error > 0.4 or is_lost):
            scales[name] = Scale(_telling_change(estimate, name))
    if scales == estimate.scales:
        return estimate
    return _reweighted(replace(estimate, scales=scales), _FINE)


def _telling_change(estimate: Estimate, name: str) -> float:
    """A change in a constant that moves the readings by about 1%, or else the constant's own size."""
    value = estimate.constants[name]
    wanted = 0.01 * np.linalg.norm(estimate.model.measured / estimate.spread)
    for decade in range(0, 70, 2):
        moved = replace(estimate, constants={**estimate.constants, name: value * (1 + 10.0**decade)})
        if np.linalg.norm(moved.residuals - estimate.residuals) > wanted:
            return abs(value) * 10.0**decade
    return abs(value)
