"""Whether the residuals are only scatter: wild readings, and trends that the law does not follow."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtr

from levtool.curves import Array
from levtool.lab.fitting.balances import Index
from levtool.lab.fitting.least_squares import Estimate
from levtool.lab.fitting.model import Model
from levtool.lab.fitting.temperatures import are_clearly_different
from levtool.units.numbers import figures, listing

_FALSE_TRENDS = 0.01  # the chance that a right law is called bad, shared between the patterns
_FALSE_WILD = 0.005  # the chance that a study with normal errors has a reading called wild
_NEGLIGIBLE = 0.003  # of the readings' range
_MOSTLY_NOISE = 0.35  # of the readings' size
_MOST_WILD = 5
_MOST_PATTERNS = 2_000_000  # entries


@dataclass(frozen=True)
class Misfit:
    good: bool
    notes: tuple[str, ...] = ()


def misfit_of(estimate: Estimate) -> Misfit:
    """A wild reading is named, and stays in the fit. It alone does not make the law a bad one."""
    if estimate.degrees_of_freedom < 1:
        return _without_spare_readings(estimate)
    wild, residuals = _wild_readings(estimate)
    notes = [_wild_note(estimate, wild)] if len(wild) else []
    fault = _trend(estimate, wild, residuals) or _wide_scatter(estimate, residuals)
    if fault:
        notes.insert(0, _bad_fit_note(estimate, fault))
    return Misfit(fault is None, tuple(notes))


def _bad_fit_note(estimate: Estimate, fault: str) -> str:
    return (
        f"Warning: {estimate.law.title} does not fit these runs: {fault}. Its parameters and their intervals "
        'cannot be trusted. Look at the residuals, and try another `law`, or `law="auto"`.'
    )


def _without_spare_readings(estimate: Estimate) -> Misfit:
    if np.max(np.abs(estimate.residuals * estimate.spread)) > 1e-3 * np.max(np.abs(estimate.model.measured)):
        return Misfit(False, (_bad_fit_note(estimate, "no values of its parameters give the readings"),))
    return Misfit(True)


def _wild_readings(estimate: Estimate) -> tuple[Index, Array]:
    """Those whose studentised residual passes Bonferroni's limit, and the residuals without them."""
    linearised, residuals = estimate.linearised, estimate.residuals
    room = 1 - linearised.leverage
    smallest = 3 * np.maximum(_rounding(estimate.model), _NEGLIGIBLE * _ranges(estimate)) / estimate.spread
    wild: list[int] = []
    taken = np.zeros((len(residuals), 0))
    for freedom in range(estimate.degrees_of_freedom - 1, 1, -1)[:_MOST_WILD]:
        removed = np.where(room > 0.02, residuals**2 / np.maximum(room, 0.02), 0)
        worst = int(np.argmax(removed))
        others = max(residuals @ residuals - removed[worst], 1e-300) / freedom
        chance = 2 * stdtr(freedom, -np.sqrt(removed[worst] / others)) * len(residuals)
        if chance > _FALSE_WILD or abs(residuals[worst]) < smallest[worst] * room[worst]:
            break
        wild.append(worst)
        direction = linearised.unexplained(np.eye(len(residuals), 1, -worst))
        direction -= taken @ (taken.T @ direction)
        direction /= np.linalg.norm(direction)
        taken = np.hstack([taken, direction])
        residuals = residuals - direction[:, 0] * (direction[:, 0] @ residuals)
        room = room - direction[:, 0] ** 2
    return np.array(wild, dtype=np.intp), residuals


def _wild_note(estimate: Estimate, wild: Index) -> str:
    model, study = estimate.model, estimate.model.study
    each = [
        f"{study.places[model.row[index]]} ({study.readings[model.column[index]].title} is "
        f"{figures(model.measured[index])}, and the law gives {figures(estimate.predicted[index])})"
        for index in sorted(wild)
    ]
    if len(each) == 1:
        return (
            f"Warning: {each[0]} is far outside the scatter of the other readings. It is still in the fit: "
            "correct it or delete it if it is a slip."
        )
    return (
        f"Warning: {listing(each)} are far outside the scatter of the other readings. They are still in the "
        "fit: correct them or delete them if they are slips."
    )


def _trend(estimate: Estimate, wild: Index, residuals: Array) -> str | None:
    """The pattern that explains most surely more of the residuals than chance would, by an F test."""
    tame = np.ones(len(residuals), dtype=bool)
    tame[wild] = False
    spikes = np.zeros((len(residuals), len(wild)))
    spikes[wild, np.arange(len(wild))] = 1
    taken = _basis(estimate.linearised.unexplained(spikes))
    smallest = np.maximum(_rounding(estimate.model) / 2, _NEGLIGIBLE * _ranges(estimate)) / estimate.spread
    patterns = list(_patterns(estimate))
    found = []
    for words, columns in patterns:
        columns = estimate.linearised.unexplained(columns / (np.linalg.norm(columns, axis=0) + 1e-300))
        basis = _basis(columns - taken @ (taken.T @ columns))
        terms = basis.shape[1]
        freedom = estimate.degrees_of_freedom - len(wild) - terms
        if not terms or freedom < 1:
            continue
        trend = basis @ (basis.T @ residuals)
        rest = max(float(np.sum((residuals - trend) ** 2)), 1e-300)
        chance = fdtrc(terms, freedom, (trend @ trend / terms) / (rest / freedom))
        if chance * len(patterns) < _FALSE_TRENDS and np.mean((trend / smallest)[tame] ** 2) > 1:
            found.append((chance, words))
    return min(found, key=lambda each: each[0])[1] if found else None


def _basis(columns: Array) -> Array:
    left, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(left[:, singular > 1e-6])


def _patterns(estimate: Estimate) -> Iterator[tuple[str, Array]]:
    """Ways in which a law may be wrong, each as the columns of a regression."""
    model, study = estimate.model, estimate.model.study
    effect = _effect_of_the_rate(estimate)
    by_column = np.eye(len(model.table))[model.column]
    words = "the residuals follow a curve, where they should only scatter"
    progress = _ranks(_progress(estimate))
    for degree in (2, 3, 5):
        curves = np.polynomial.legendre.legvander(progress, degree)
        if degree == 2:
            yield words, curves[:, :2] * effect[:, np.newaxis]
        yield words, curves * effect[:, np.newaxis]
    if study.reactor is not None:
        lines = [by_column * (progress**power / estimate.spread)[:, np.newaxis] for power in range(3)]
        yield words, np.hstack(lines)
    for name, values in _conditions(model).items():
        curves = np.polynomial.legendre.legvander(_ranks(values[model.row]), 2)
        yield f"the residuals change with {name}", curves * effect[:, np.newaxis]
    _, run = np.unique(model.run, return_inverse=True)
    if 1 < run.max() + 1 <= len(run) / 2:
        groups = min(run.max() + 1, max(_MOST_PATTERNS // len(run), 2))
        columns = np.eye(groups)[run % groups] * effect[:, np.newaxis]
        yield "whole runs lie above or below it, by more than their scatter", columns
    _, same = np.unique(np.column_stack([model.column, estimate.predicted]), axis=0, return_inverse=True)
    same = same.ravel()
    if same.max() + 3 < len(same) <= 500:
        yield "it misses by more than repeated readings differ", np.eye(same.max() + 1)[same]


def _effect_of_the_rate(estimate: Estimate) -> Array:
    """How far each weighted reading would move if the reaction were a little faster."""
    model = estimate.model
    if model.study.reactor is None:
        return np.asarray(np.nan_to_num(estimate.predicted) / estimate.spread)
    later = model.later(1.001).predicted(estimate.law, estimate.constants, estimate.shifts)
    return np.asarray(np.nan_to_num(later - estimate.predicted) / estimate.spread)


def _progress(estimate: Estimate) -> Array:
    """What a trend would follow: the amount of A for measured rates, and otherwise the fitted conversion."""
    model = estimate.model
    if model.study.reactor is None:
        return np.asarray(model.feeds.ca0[model.row, 0])
    return model.conversions(estimate.law, estimate.constants, estimate.shifts)[model.row]


def _conditions(model: Model) -> dict[str, Array]:
    study = model.study
    conditions = {f"the feed of {name}": amount[:, 0] for name, amount in model.feeds.amounts.items()}
    if study.reactor is None:
        others = [name for name in model.feeds.amounts if name != study.reaction.first_reactant]
        conditions = {f"the amount of {name}": model.feeds.amounts[name][:, 0] for name in others}
    if study.temperature is not None and are_clearly_different(study.temperature):
        conditions["the temperature"] = study.temperature
    return {name: values for name, values in conditions.items() if np.ptp(values) > 0}


def _ranks(values: Array) -> Array:
    """From -1 to 1 in the order of the values, however unevenly they are spread. Ties share a rank."""
    distinct, index = np.unique(np.nan_to_num(values), return_inverse=True)
    return np.linspace(-1, 1, len(distinct))[index]


def _wide_scatter(estimate: Estimate, residuals: Array) -> str | None:
    share = np.linalg.norm(residuals) / (np.linalg.norm(estimate.model.measured / estimate.spread) or 1)
    if share > _MOSTLY_NOISE:
        return f"it misses the readings by {min(share, 9.99):.0%} of their size"
    return None


def _ranges(estimate: Estimate) -> Array:
    """What a miss is judged against: the range of its column, or the reading itself if that is relative."""
    model = estimate.model
    ranges = np.zeros(len(model.measured))
    for column in np.unique(model.column):
        own = model.column == column
        ranges[own] = max(np.ptp(model.measured[own]), 0.01 * np.max(np.abs(model.measured[own])), 1e-300)
        if estimate.scatter == "relative":
            share = estimate.spread[own] / np.max(estimate.spread[own])
            ranges[own] *= share
    return ranges


def _rounding(model: Model) -> Array:
    """The step of each reading's last figure, whether its column keeps to decimals or to figures."""
    steps = np.zeros(len(model.measured))
    for column in np.unique(model.column):
        own = model.column == column
        values = np.abs(model.measured[own])
        decades = 10.0 ** np.floor(np.log10(np.where(values > 0, values, np.max(values) or 1)))
        by_figures = np.where(values > 0, decades, 0) * _step(values / decades)
        steps[own] = np.maximum(np.max(decades) * _step(values / np.max(decades)), by_figures)
    return steps


def _step(values: Array) -> float:
    """The largest power of ten, from 0.01 down, that all the values are multiples of."""
    for step in 10.0 ** -np.arange(2, 9):
        if np.allclose(values / step, np.round(values / step), rtol=0, atol=1e-4):
            return float(step)
    return 0.0
