"""Raw laboratory runs to a rate table, with a fitted power law and the errors of its rows."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import stdtrit

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.feed import Feed
from levtool.curves.table import PRODUCTS, Origin, RateTable, concentration_of, titled
from levtool.curves.uncertainty import ESTIMATED
from levtool.errors import LevtoolError
from levtool.lab.integral import DerivedRates, differentiate, wild_readings
from levtool.lab.integrated_law import ConversionHistory, NthOrderFit
from levtool.lab.products import feed_matters, products_matter_in_run, products_matter_in_tank
from levtool.lab.runs import Runs
from levtool.lab.tank_scatter import tank_scatter, wild_runs
from levtool.lab.wild import wild_reading_notes
from levtool.units.numbers import figures, listing
from levtool.units.quantity import Quantity
from levtool.units.unit import unit_text

_SHARED_PATTERNS = 6  # how many patterns of error a table keeps
_MOST_ROWS = 60
_MOST_SCATTER = 0.05  # readings that scatter by more than this share of their range give rough rates
_LARGEST_ERROR = 0.5  # a rate with a larger relative error than this is left out
_SEVERAL_FEEDS = "The runs have different feeds, so the table is in C_A. Give the plant's own with `ca0`."
_CONSTANT_VOLUME = (
    "The run was at constant volume, so the table is in C_A, with epsilon for a reactor at constant pressure."
)


@dataclass(frozen=True)
class Fit:
    """-r_A = k C_A^order, with 95% intervals. `good` is False when the law does not describe the runs."""

    order: float
    order_low: float | None
    order_high: float | None
    k: float
    k_low: float | None
    k_high: float | None
    k_unit: str | None
    good: bool


@dataclass(frozen=True, eq=False)
class Evidence:
    """The measurements beside the fitted law, for the plot: X against time, or a CSTR's -r_A against C_A."""

    abscissa_title: str
    ordinate_title: str
    abscissa: Array
    measured: Array
    fitted: Array  # the law at each measurement
    line_abscissa: Array
    line: Array  # the law, closely sampled
    logarithmic: bool


@dataclass(frozen=True, eq=False, repr=False)
class LabTable(RateTable):
    """A RateTable from laboratory runs. It adds the `fit` of a power law."""

    fit: Fit | None = None
    run_x: Array = field(default_factory=lambda: np.empty(0))  # each row's conversion in its own run
    evidence: Evidence | None = None


def from_tank_runs(runs: Runs, origin: Origin) -> LabTable:
    """Each run of a CSTR gives a rate directly: -r_A = F_A0 X / V."""
    notes = list(runs.notes)
    kept = (runs.x > 0) & (runs.x < 1) & (runs.t > 0)
    if not kept.all():
        places = listing([runs.reading.place(row) for row in np.flatnonzero(~kept)])
        notes.append(
            f"A run with no conversion, or with none of A left, gives no rate, and is left out: {places}."
        )
    x = runs.x[kept]
    rate = x / runs.t[kept]
    ca0 = np.ones_like(x)  # if it is not known, the fit is to C_A/C_A0
    if runs.ca0 is not None:
        ca0 = runs.ca0[kept]
    ca = concentration_of(x, ca0, runs.epsilon)
    if len(x) < 2 or np.ptp(ca) < X_TOLERANCE * ca.max():
        raise LevtoolError("a rate table needs at least two runs with different outlets. Add runs.")

    # The straight line ln(-r_A) = ln k + n ln C_A.
    design = np.column_stack([np.ones_like(ca), np.log(ca)])
    estimates = np.linalg.lstsq(design, np.log(rate), rcond=None)[0]
    residuals = np.log(rate) - design @ estimates
    degrees_of_freedom = len(x) - 2
    standard_error = float(np.sqrt(np.sum(residuals**2) / max(degrees_of_freedom, 1)))
    covariance = np.linalg.inv(design.T @ design) * standard_error**2

    sd, good = None, True
    if degrees_of_freedom:
        scatter = tank_scatter(x, ca, rate, runs.epsilon, runs.in_concentration)
        sd = rate * scatter.sd
        wild = wild_runs(x, ca, rate, runs.epsilon, runs.in_concentration)
        notes += wild_reading_notes(runs.reading.rows(kept), wild)
        # Within 2% the law serves, even if a curved one is significantly better.
        good = standard_error < 0.02 or (standard_error < 0.25 and not scatter.misfit)
        notes.append(
            f"The runs scatter by about {figures(100 * float(np.median(scatter.sd)), 2)}% in rate, "
            "which gives each one its standard deviation."
        )
    fit = _reported_fit(runs, estimates, covariance, degrees_of_freedom, good, notes)
    evidence = _tank_evidence(runs, ca, rate, fit)
    table = LabTable(values=rate, ca=ca, sd=sd, run_x=x, fit=fit, evidence=evidence, origin=origin)
    table = _with_conditions(table, runs, notes)

    if runs.has_one_feed:
        products_matter = products_matter_in_tank(x, rate, runs.epsilon)
    else:
        products_matter = feed_matters(ca, ca0, rate)
    if products_matter:
        return _for_its_own_feed(table, runs)
    return table


def _tank_evidence(runs: Runs, ca: Array, rate: Array, fit: Fit) -> Evidence:
    line_ca = np.geomspace(ca.min(), ca.max(), 100)
    return Evidence(
        abscissa_title=runs.concentration_title,
        ordinate_title=titled("-rA", runs.rate_unit),
        abscissa=ca,
        measured=rate,
        fitted=fit.k * ca**fit.order,
        line_abscissa=line_ca,
        line=fit.k * line_ca**fit.order,
        logarithmic=True,
    )


def from_integral_runs(runs: Runs, origin: Origin, batch: bool) -> LabTable:
    """A batch against time, or a tube against V/F_A0: the rate is the slope of the conversion."""
    notes = list(runs.notes)
    history = _conversion_history(runs, batch)
    rates = differentiate(history)
    notes += wild_reading_notes(runs.reading.rows(runs.informative), wild_readings(rates.best_law))
    notes += runs.unused_start_notes(rates.scatter)
    fit = _integral_fit(runs, rates, notes)
    if rates.scatter > _MOST_SCATTER * history.x.max():
        percentage = figures(100 * rates.scatter / history.x.max(), 2)
        notes.append(
            f"Warning: the readings lie {percentage}% of their range off any "
            "smooth course, so the rates are rough. Check that they are of one run, and for typing slips."
        )
    x_equilibrium = rates.best_law.x_equilibrium
    if x_equilibrium < 1:
        notes.append(f"The runs level off near X = {figures(x_equilibrium, 3)}, as at an equilibrium.")

    x = _conversions_with_a_rate(history.x, rates, notes)
    rate = rates.rate(x)
    errors = ESTIMATED * rates.errors(x)
    ca = None
    if runs.ca0 is not None:
        unrounded = concentration_of(x, float(runs.ca0[0]), history.epsilon)
        # Rounded, so that a measured concentration comes back as it was typed.
        ca = np.array([float(f"{value:.9g}") for value in unrounded])
    table = LabTable(
        values=rate,
        ca=ca,
        sd=rate * np.linalg.norm(errors, axis=1),
        shared=_largest_patterns(errors),
        run_x=x,
        fit=fit,
        evidence=_integral_evidence(runs, rates.power_law),
        origin=origin,
    )
    table = _with_conditions(table, runs, notes)
    if products_matter_in_run(rates):
        return _for_its_own_feed(table, runs)
    return table


def _conversion_history(runs: Runs, batch: bool) -> ConversionHistory:
    if not runs.has_one_feed:
        raise LevtoolError(
            'these runs have different feed concentrations, which only `reactor="cstr"` allows. '
            "Choose one feed's rows with `where`, or fit one law to them all with levtool fit."
        )
    t, x = runs.t[runs.informative], runs.x[runs.informative]
    if len(np.unique(t[t > 0])) < 3:
        raise LevtoolError("rates need at least three measurements after the start. Add rows.")
    if x.max() < 1e-3 or np.polyfit(t, x, 1)[0] <= 0:
        raise LevtoolError(
            "the conversion does not rise along these runs. Check that the column is the reactant's."
        )
    epsilon = 0.0 if runs.rigid else runs.epsilon
    volume_growth = epsilon if batch else 0.0
    free_start = runs.free_start
    if runs.first_reading is not None:
        # That reading is at X = 0 by definition. It is its value that errs, and seldom its time.
        free_start = runs.first_reading.is_before_mixing
    return ConversionHistory(
        t, x, epsilon, volume_growth, free_start, runs.in_concentration, runs.first_reading
    )


def _integral_fit(runs: Runs, rates: DerivedRates, notes: list[str]) -> Fit:
    law = rates.power_law
    residuals = law.conversion(law.run.t) - law.run.x
    rms = float(np.sqrt(np.mean(residuals**2))) / float(law.run.x.max())
    # A few readings cannot show that an extra term is better, so there the residuals must be small.
    largest_rms = 0.08 if law.degrees_of_freedom > 3 else 0.02
    good = rms < 0.001 or (rms < largest_rms and not rates.needs_extra_term)

    ca0 = 1.0
    if runs.ca0 is not None:
        ca0 = float(runs.ca0[0]) or 1.0
    # ln k = ln(-r_A0) - n ln C_A0, and n stays as it is.
    jacobian = np.array([[1, -np.log(ca0)], [0, 1]])
    estimates = jacobian @ [law.log_inlet_rate, law.order]
    covariance = jacobian @ law.covariance @ jacobian.T
    return _reported_fit(runs, estimates, covariance, law.degrees_of_freedom, good, notes)


def _conversions_with_a_rate(measured: Array, rates: DerivedRates, notes: list[str]) -> Array:
    """The table's rows: X = 0 and the measured conversions, as far as the run tells the rate."""
    x = np.unique(np.append(np.clip(measured, 0, None), 0).round(12))
    if len(x) > _MOST_ROWS:
        x = np.linspace(0, np.quantile(measured, 0.995), _MOST_ROWS)
    before_the_end = x < 0.999 * rates.best_law.x_equilibrium
    kept = before_the_end & (np.linalg.norm(rates.errors(x), axis=1) < _LARGEST_ERROR)
    if not kept[x < measured.max() / 2].all():
        kept = before_the_end  # the whole run is uncertain, and not only its end
    if not kept.all():
        notes.append(
            f"Past X = {figures(x[kept][-1], 3)} the runs are too near their end to tell the rate, "
            "so the table stops there."
        )
    return np.asarray(x[kept])


def _largest_patterns(errors: Array) -> Array:
    """The principal components of the rows' errors, which carry nearly all of their covariance."""
    directions, sizes, _ = np.linalg.svd(errors, full_matrices=False)
    return np.asarray((directions * sizes)[:, :_SHARED_PATTERNS])


def _integral_evidence(runs: Runs, law: NthOrderFit) -> Evidence:
    line_t = np.linspace(0, runs.t.max(), 300)
    return Evidence(
        abscissa_title=runs.time_title,
        ordinate_title="X",
        abscissa=runs.t * runs.time_scale,
        measured=runs.x,
        fitted=law.conversion(runs.t),
        line_abscissa=line_t * runs.time_scale,
        line=law.conversion(line_t),
        logarithmic=False,
    )


def _for_its_own_feed(table: LabTable, runs: Runs) -> LabTable:
    """The table of runs whose rate depends on the products. What was said of carrying it over is dropped."""
    notes = [note for note in table.notes if note not in (_SEVERAL_FEEDS, _CONSTANT_VOLUME)]
    shown = "The rate depends on the products as well as on C_A, as at an equilibrium or in autocatalysis"
    if not runs.has_one_feed:
        notes.append(
            "Warning: at the same C_A the rate differs from feed to feed, so no reactor can be sized on "
            "this table. Use the runs at the plant's C_A0 alone."
        )
    elif runs.rigid:
        # At constant pressure, the same C_A goes with other concentrations of the products.
        table = replace(table, x=table.run_x, rigid=True, feed=replace(table.feed, epsilon=0.0))
        notes.append(f"{shown}, so the table serves only a batch of this feed at constant volume.")
    else:
        notes.append(f"{shown}, so the table serves only this feed, at any flow.")
    return replace(table, also_depends_on=PRODUCTS, notes=tuple(notes))


def _reported_fit(
    runs: Runs, estimates: Array, covariance: Array, degrees_of_freedom: int, good: bool, notes: list[str]
) -> Fit:
    """The fit, from the `estimates` of ln k and n. A 95% interval is ± Student's t standard errors."""
    log_k, order = estimates.tolist()
    unit = unit_text(runs.rate_unit)
    if runs.ca0 is None:
        notes.append(
            "C_A0 is not known, so the fit is -rA = k (C_A/C_A0)^n, and k is the rate at the inlet. "
            "`ca0` gives it."
        )
    elif unit and runs.ca_unit:
        unit = f"({unit})/({runs.ca_unit})^{figures(order)}"
    if not good:
        notes.append(
            "Warning: -rA = k C_A^n fits these runs badly, so do not rely on n and k. "
            "The table follows the runs, not the fit."
        )
    if not degrees_of_freedom:
        notes.append("Two runs fix n and k exactly, and say nothing of their errors.")
        return Fit(order, None, None, float(np.exp(log_k)), None, None, unit, good)
    margins = np.sqrt(np.diag(covariance)) * stdtrit(degrees_of_freedom, 0.975)
    log_k_margin, order_margin = np.minimum(margins, 300).tolist()  # so that e^margin stays finite
    k, k_low, k_high = np.exp([log_k, log_k - log_k_margin, log_k + log_k_margin]).tolist()
    return Fit(order, order - order_margin, order + order_margin, k, k_low, k_high, unit, good)


def _with_conditions(table: LabTable, runs: Runs, notes: list[str]) -> LabTable:
    """The table with the runs' units and feed. It has X only if that would hold in a flow reactor."""
    if not runs.has_one_feed:
        notes.append(_SEVERAL_FEEDS)
    if runs.rigid:
        notes.append(_CONSTANT_VOLUME)
    if runs.has_one_feed and not runs.rigid:
        table = replace(table, x=table.run_x)
    ca0 = None
    if runs.ca0 is None:
        table = replace(table, ca=None)
    elif runs.has_one_feed:
        ca0 = Quantity(float(runs.ca0[0]), runs.ca_unit)
    feed = Feed(ca0=ca0, epsilon=runs.epsilon)
    return replace(table, value_unit=runs.rate_unit, ca_unit=runs.ca_unit, feed=feed, notes=tuple(notes))
