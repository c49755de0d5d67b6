"""Whether the residuals are only scatter, or hold a trend that the law does not follow."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from levtool.curves import Array
from levtool.lab.fitting.balances import Index
from levtool.lab.fitting.least_squares import Estimate
from levtool.lab.fitting.model import Model
from levtool.lab.fitting.result import BAD_FIT
from levtool.lab.fitting.temperatures import are_clearly_different
from levtool.lab.fitting.wild_readings import wild_note, wild_readings, without

_FALSE_ALARMS = 0.01  # the chance that a right law is called bad, shared between the patterns
_MOSTLY_NOISE = 0.35  # of the readings' size
_MOST_PATTERNS = 2_000_000  # entries
_RUNS_DIFFER = "whole runs lie above or below it, by more than their scatter"


@dataclass(frozen=True)
class Misfit:
    good: bool
    notes: tuple[str, ...] = ()


def misfit_of(estimate: Estimate) -> Misfit:
    """A wild reading is named, and stays in the fit. It alone does not make the law a bad one."""
    if estimate.degrees_of_freedom < 1:
        return _without_spare_readings(estimate)
    wild = wild_readings(estimate)
    others = without(estimate, wild)
    fault = _trend(others, wild, estimate.negligible) or _wide_scatter(others)
    notes = [_bad_fit_note(estimate, fault)] if fault else []
    if len(wild):
        notes.append(wild_note(estimate, others, wild))
    return Misfit(fault is None, tuple(notes))


def _bad_fit_note(estimate: Estimate, fault: str) -> str:
    remedy = 'Look at the residuals, and try another `law`: `law="auto"` compares the named ones.'
    if fault == _RUNS_DIFFER:
        remedy = "Check each run's feed and temperature, or try another `law`."
    return (
        f"Warning: {estimate.law.phrase} {BAD_FIT} {fault}. Its parameters and their intervals "
        f"cannot be trusted. {remedy}"
    )


def _without_spare_readings(estimate: Estimate) -> Misfit:
    if np.max(np.abs(estimate.residuals * estimate.spread)) > 1e-3 * np.max(np.abs(estimate.model.measured)):
        return Misfit(False, (_bad_fit_note(estimate, "no values of its parameters give the readings"),))
    return Misfit(True)


def _trend(estimate: Estimate, wild: Index, negligible: Array) -> str | None:
    """The pattern that most surely explains more of the residuals than chance would, by an F test."""
    linearised, residuals = estimate.linearised, estimate.residuals
    is_tame = np.ones((len(residuals), 1))
    is_tame[wild] = 0
    # At a best fit, no change of the parameters explains anything. It does if one was stopped at a limit.
    trials = [("no best values were found for its parameters", _basis(linearised.slopes * is_tame))]
    if np.linalg.norm(trials[0][1].T @ residuals) < 0.5 * np.linalg.norm(residuals):
        trials = []
    for words, columns in _patterns(estimate):
        columns = columns * is_tame / (np.linalg.norm(columns, axis=0) + 1e-300)
        trials.append((words, _basis(linearised.unexplained(columns))))
    found = []
    for words, basis in trials:
        terms = basis.shape[1]
        freedom = estimate.freedom_to_scatter - len(wild) - terms
        if not terms or freedom < 1:
            continue
        trend = basis @ (basis.T @ residuals)
        rest = max(float(np.sum((residuals - trend) ** 2)), 1e-300)
        chance = fdtrc(terms, freedom, (trend @ trend / terms) / (rest / freedom))
        if chance * len(trials) < _FALSE_ALARMS and np.mean((trend / negligible) ** 2) > 1:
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
        yield _RUNS_DIFFER, columns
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


def _wide_scatter(estimate: Estimate) -> str | None:
    share = np.linalg.norm(estimate.residuals) / (
        np.linalg.norm(estimate.model.measured / estimate.spread) or 1
    )
    if share > _MOSTLY_NOISE:
        return f"it misses the readings by {min(share, 9.99):.0%} of their size"
    return None
