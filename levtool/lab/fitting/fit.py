"""From a study and a law's name or text to the fitted law."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from levtool.errors import LevtoolError, error_context, unknown
from levtool.kinetics.named_laws import NAMED_LAWS
from levtool.lab.fitting.law import Law, Role, law_of, written_out
from levtool.lab.fitting.least_squares import Estimate
from levtool.lab.fitting.lines import lines_of, rate_constants_of
from levtool.lab.fitting.misfit import misfit_of
from levtool.lab.fitting.model import Constants, Model
from levtool.lab.fitting.parameters import Uncertainty, parameters_of
from levtool.lab.fitting.ranking import ranked
from levtool.lab.fitting.refusals import require_a_ranking, require_fittable, require_known, require_values
from levtool.lab.fitting.result import LawFit, RankedLaw
from levtool.lab.fitting.search import SCATTERS, Progress, best_fit, no_progress, polished
from levtool.lab.fitting.study import Study
from levtool.lab.fitting.temperatures import held_steady, reference_temperature
from levtool.lab.fitting.undetermined import unbounded, undetermined, undetermined_notes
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
    reference, said = reference_temperature(
        steady, written_out("power" if is_auto else law, study), fixed, k_at
    )
    notes += said
    with np.errstate(all="ignore"):  # the search passes through values at which a law overflows
        laws = (
            _named_laws(model, fixed, reference) if is_auto else [law_of(law, model.study, fixed, reference)]
        )
        require_known(fixed, laws, has_k_at=k_at is not None)
        ranking: tuple[RankedLaw, ...] = ()
        if is_auto:
            require_a_ranking(model, laws, fixed)
            estimates = [
                _finished(best_fit(model, each, _own(fixed, each), scatter))
                for each in progress(laws, "Fitting")
            ]
            estimate, ranking, said = ranked(estimates)
            notes += said
        else:
            require_fittable(model, laws[0], fixed)
            estimate = _finished(best_fit(model, laws[0], fixed, scatter, progress))
        require_values(estimate)
        notes += _same_at_all_temperatures(estimate.law)
        if scatter is None and estimate.degrees_of_freedom > 0:
            notes.append(_scatter_note(estimate))
        return _result(study, estimate, ranking, notes)


def _finished(estimate: Estimate) -> Estimate:
    """A law in a ranking goes as far as it would alone, so that it is judged alike in both."""
    if not np.all(np.isfinite(estimate.predicted)):
        return estimate
    return polished(estimate)


def _same_at_all_temperatures(law: Law) -> list[str]:
    steady = [name for name, role in law.roles.items() if role is Role.COEFFICIENT]
    if law.k_at is None or not steady or "dH" in law.roles:
        return []
    return [
        f"The whole rate follows Arrhenius's equation, with one value of {listing(steady)} at all "
        "temperatures. For another dependence, type a `law` with T in it."
    ]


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
            require_fittable(model, law, _own(fixed, law))
        except LevtoolError as error:
            refusals.append(error)
        else:
            laws.append(law)
    if not laws:
        raise refusals[0]
    return [law for law in laws if law.name != _repeated_law(model.study, fixed)]


def _repeated_law(study: Study, fixed: Constants) -> str | None:
    """With one reactant, k C/(1 + K C) is Michaelis and Menten's law. A catalyst's study keeps that form."""
    if len(study.reaction.reactants) > 1 or {"k", "K", "vmax", "Km"} & set(fixed):
        return None
    is_per_mass = study.rate_unit is not None and study.rate_unit.basis.kind == "mass"
    return "michaelis-menten" if is_per_mass or study.pressures else "langmuir-hinshelwood"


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
    sizes, other = listing([f"{figures(sd, 2)} in {title}" for title, sd in known]), "relative"
    if estimate.scatter == "relative":
        sizes, other = listing([f"{figures(100 * sd, 2)}% of {title}" for title, sd in known]), "even"
    note = f"The scatter is taken as {estimate.scatter}, about {sizes}."
    if estimate.rival_sd is None:
        return note
    return (
        f"{note} It may also be {other}, and the errors allow for that. If you know, say so with `scatter`."
    )


def _result(study: Study, estimate: Estimate, ranking: tuple[RankedLaw, ...], notes: list[str]) -> LawFit:
    model, law = estimate.model, estimate.law
    misfit = misfit_of(estimate)
    uncertainty = Uncertainty(estimate)
    without_limit = unbounded(uncertainty)
    warnings = [*misfit.notes, *undetermined_notes(estimate, undetermined(uncertainty, without_limit))]
    residuals = np.where(np.isfinite(model.table), 0.0, np.nan)
    if estimate.degrees_of_freedom > 0:
        residuals[model.column, model.row] = estimate.residuals / np.sqrt(estimate.variance)
    conversions = None
    if study.reactor is not None:
        conversions = model.conversions(law, estimate.constants, estimate.shifts)
    return LawFit(
        study=study,
        law=law.title,
        expression=law.expression.text,
        good=misfit.good,
        parameters=parameters_of(uncertainty, without_limit),
        free=tuple(estimate.scales),
        covariance=uncertainty.covariance,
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
        notes=(*study.notes, *warnings, *notes, *uncertainty.notes),
    )
