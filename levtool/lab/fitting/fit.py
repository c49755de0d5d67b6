"""From a study and a law's name or text to the fitted law."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from levtool.errors import LevtoolError, error_context, unknown
from levtool.kinetics.named_laws import NAMED_LAWS
from levtool.lab.fitting.law import Law, law_of, written_out
from levtool.lab.fitting.least_squares import Estimate
from levtool.lab.fitting.lines import lines_of, rate_constants_of
from levtool.lab.fitting.misfit import misfit_of
from levtool.lab.fitting.model import SIGNAL_END, Constants, Model
from levtool.lab.fitting.parameters import covariance_of, parameters_of, undetermined_notes
from levtool.lab.fitting.ranking import aicc, ranked
from levtool.lab.fitting.result import LawFit, RankedLaw
from levtool.lab.fitting.search import SCATTERS, Progress, best_fit, no_progress
from levtool.lab.fitting.study import Study
from levtool.lab.fitting.temperatures import held_steady, reference_temperature
from levtool.units.numbers import figures, listing


def fit_study(
    study: Study,
    law: str = "power",
    fixed: Mapping[str, float] | None = None,
    k_at: float | None = None,
    scatter: str | None = None,
    progress: Progress = no_progress,
) -> LawFit:
    """Fit one rate law to all the runs, through each reactor's own balance.

    Parameters
    ----------
    study
        The runs.
    law
        A name, an expression in the study's units, or "auto" for the best of the named laws.
    fixed
        Values of the parameters that are not to be fitted. E is in kJ/mol.
    k_at
        The temperature in K at which k is given, if the runs give E. By default, one amid the runs.
    scatter
        "even" or "relative": how the readings err. By default, the likelier.
    progress
        Takes a list and a label, and yields the list's items as the work goes on.
    """
    if scatter is not None and scatter not in SCATTERS:
        with error_context("`scatter`"):
            raise unknown("a kind of scatter", scatter, SCATTERS)
    fixed = dict(fixed or {})
    steady, notes = held_steady(study)
    model = Model(_with_a_feed(steady))
    is_auto = law.strip().lower() == "auto"
    k_at, said = reference_temperature(steady, written_out("power" if is_auto else law, study), fixed, k_at)
    notes += said
    with np.errstate(all="ignore"):  # the search passes through values at which a law overflows
        ranking: tuple[RankedLaw, ...] = ()
        if is_auto:
            laws = _named_laws(model, fixed, k_at)
            estimates = [
                best_fit(model, each, _own(fixed, each), scatter) for each in progress(laws, "Fitting")
            ]
            _require_a_ranking(estimates)
            estimate, ranking, said = ranked(estimates)
            notes += said
        else:
            chosen = law_of(law, model.study, fixed, k_at)
            _require_known(fixed, [chosen])
            _require_fittable(model, chosen, fixed)
            estimate = best_fit(model, chosen, fixed, scatter, progress)
        _require_values(estimate)
        if scatter is None and estimate.degrees_of_freedom > 0:
            notes.append(_scatter_note(estimate))
        return _result(study, estimate, ranking, notes)


def _with_a_feed(study: Study) -> Study:
    """Without any concentration, C_A is counted as a share of its feed."""
    first = study.reaction.first_reactant
    if study.reactor is None or first in study.concentrations or first in study.pressures:
        return study
    return replace(study, concentrations={**study.concentrations, first: np.ones(len(study.run))})


def _own(fixed: Constants, law: Law) -> Constants:
    return {name: value for name, value in fixed.items() if name in law.roles}


def _named_laws(model: Model, fixed: Constants, k_at: float | None) -> list[Law]:
    """Those that the study has the species and the readings for."""
    laws, refusals = [], []
    for name in NAMED_LAWS:
        try:
            law = law_of(name, model.study, fixed, k_at)
            _require_fittable(model, law, _own(fixed, law))
        except LevtoolError as error:
            refusals.append(error)
        else:
            laws.append(law)
    if not laws:
        raise refusals[0]
    _require_known(fixed, laws)
    if len(model.study.reaction.reactants) == 1 and "K" not in fixed:
        # With one reactant, k C/(1 + K C) is Michaelis and Menten's law under other names.
        laws = [law for law in laws if law.name != "langmuir-hinshelwood"]
    return laws


def _require_known(fixed: Constants, laws: list[Law]) -> None:
    names = list(dict.fromkeys(name for law in laws for name in law.roles))
    for name, value in fixed.items():
        with error_context("`set`"):
            if name == SIGNAL_END and name not in names:
                raise LevtoolError("signal_end is not a constant of the law. Give it as `signal_end`.")
            if name not in names:
                raise unknown("a parameter of the law", name, names)
            if not np.isfinite(value):
                raise LevtoolError(f"{name} is {value}, but must be a number.")


def _require_fittable(model: Model, law: Law, fixed: Constants) -> None:
    free = [name for name in law.roles if name not in fixed] + [SIGNAL_END] * model.fits_signal_end
    readings = len(model.measured) - sum(len(runs) for runs in model.starts.values())
    if readings < 1:
        raise LevtoolError("the runs have no reading after the start, so there is nothing to fit. Add some.")
    if readings < len(free):
        example = next(name for name in reversed(free) if name in law.roles)
        example = next((name for name in free if name in law.usual), example)
        raise LevtoolError(
            f"{listing(free)} cannot be found from {readings} reading{'s' * (readings > 1)}: each parameter "
            f"needs at least one. Add readings, or fix {len(free) - readings} of them, "
            f'like `set="{example}=1"`.'
        )
    if model.study.reactor is None:
        if not np.any(model.measured):
            raise LevtoolError(
                "every rate is zero, so there is no reaction to fit. Check the column of rates."
            )
        return
    moved = model.measured_extent - (model.feeds.ca0 * model.feeds.x_in)[:, 0]
    if not np.any(np.abs(moved) > 1e-12 * model.feeds.ca0[:, 0]):
        raise LevtoolError(
            "no reading differs from the feed, so there is no reaction to fit. Check the columns."
        )
    _require_a_start(model, law, fixed)


def _require_a_start(model: Model, law: Law, fixed: Constants) -> None:
    """A law such as k*CA*CP gives no reaction in a batch or a tube that is fed no P."""
    if model.study.reactor == "cstr":
        return
    constants = {name: 1.1 + index / 7 for index, name in enumerate(law.roles)} | {**fixed}
    course = model.feeds.taken(model.examples).course(law, constants)
    later = course.start + 0.01 * (course.highest - course.start)
    if not np.any(course.speed(course.start)) and np.any(course.speed(later)):
        raise LevtoolError(
            f"{law.title} gives no rate in any of the feeds, so the reaction would never start. "
            "Give the product that was in the feed, in a column or with `feed`, or choose another `law`."
        )


def _require_a_ranking(estimates: list[Estimate]) -> None:
    if all(aicc(each) is None for each in estimates):
        fewest = min(each.count for each in estimates) + len(estimates[0].model.table) + 2
        raise LevtoolError(
            f'`law="auto"` needs at least {fewest} readings to compare laws, and there are '
            f"{len(estimates[0].residuals)}. Add readings, or name a `law`."
        )


def _require_values(estimate: Estimate) -> None:
    model = estimate.model
    failed = model.row[~np.isfinite(estimate.predicted)]
    if len(failed):
        raise LevtoolError(
            f"{model.study.places[failed[0]]}: {estimate.law.title} has no value there, with any constants "
            "that were tried. Look for a division by zero, or a root or logarithm of a negative number."
        )


def _standard_deviations(estimate: Estimate) -> tuple[float | None, ...]:
    """Of one reading of each column: in its unit, or as a share of it."""
    model = estimate.model
    sds: list[float | None] = []
    for column in range(len(model.table)):
        own = np.flatnonzero(model.column == column)
        if estimate.degrees_of_freedom < 1 or not len(own):
            sds.append(None)
            continue
        largest = own[np.argmax(estimate.spread[own])]
        sd = np.sqrt(estimate.variance) * estimate.spread[largest]
        if estimate.scatter == "relative":
            sd /= abs(estimate.predicted[largest]) or 1
        sds.append(float(sd))
    return tuple(sds)


def _scatter_note(estimate: Estimate) -> str:
    columns = zip(estimate.model.study.readings, _standard_deviations(estimate), strict=True)
    known = [(readings.title, sd) for readings, sd in columns if sd is not None]
    if estimate.scatter == "relative":
        sizes = listing([f"{figures(100 * sd, 2)}% of {title}" for title, sd in known])
        return (
            f'The scatter is taken as relative, about {sizes}. `scatter="even"` weights all readings alike.'
        )
    sizes = listing([f"{figures(sd, 2)} in {title}" for title, sd in known])
    return f'The scatter is taken as even, about {sizes}. `scatter="relative"` takes it as a share of each.'


def _result(study: Study, estimate: Estimate, ranking: tuple[RankedLaw, ...], notes: list[str]) -> LawFit:
    model, law = estimate.model, estimate.law
    misfit = misfit_of(estimate)
    warnings = [*misfit.notes, *undetermined_notes(estimate)]
    if estimate.degrees_of_freedom < 1:
        notes = [*notes, "There are only as many readings as parameters, so their errors are not known."]
    residuals = np.where(np.isfinite(model.table), 0.0, np.nan)
    if estimate.degrees_of_freedom > 0 and estimate.variance > 0:
        residuals[model.column, model.row] = estimate.residuals / np.sqrt(estimate.variance)
    conversions = None
    if study.reactor is not None:
        conversions = model.conversions(law, estimate.constants, estimate.shifts)
    return LawFit(
        study=study,
        law=law.title,
        expression=law.expression.text,
        good=misfit.good,
        parameters=parameters_of(estimate),
        free=tuple(estimate.scales),
        covariance=covariance_of(estimate),
        degrees_of_freedom=estimate.degrees_of_freedom,
        k_at=law.k_at,
        scatter=estimate.scatter,
        sd=_standard_deviations(estimate),
        fitted=tuple(np.array(model.readings(law, estimate.constants, estimate.shifts))),
        residuals=tuple(residuals),
        conversions=conversions,
        lines=lines_of(estimate),
        rate_constants=rate_constants_of(estimate),
        ranking=ranking,
        notes=(*study.notes, *warnings, *notes),
    )
