"""Raw laboratory runs to a rate table, with a fitted power law and the errors of its rows."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import stdtrit

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.feed import Feed
from levtool.curves.table import PRODUCTS, Origin, RateTable, concentration_of
from levtool.curves.uncertainty import ESTIMATED
from levtool.errors import LevtoolError
from levtool.lab.integral import Run, differentiate
from levtool.lab.products import feed_matters, products_matter_in_run, products_matter_in_tank
from levtool.lab.runs import Runs
from levtool.lab.tank_scatter import tank_scatter
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity
from levtool.units.unit import unit_text

_PATTERNS = 6
_MOST_ROWS = 60
_ROUGH = 0.05
_UNKNOWN = 0.5  # a rate with a larger relative error than this is left out
_SEVERAL_FEEDS = "The runs have different feeds, so the table is in C_A. Give the plant's own with --ca0."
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
    """What the law was fitted to, for the plot: the points, the law at the same places, and along a line."""

    titles: tuple[str, str]
    at: Array
    measured: Array
    law: Callable[[Array], Array]
    logarithmic: bool = False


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
        notes.append(
            f"{np.count_nonzero(~kept)} run(s) with no conversion, or with none of A left, give no rate, "
            "and are left out."
        )
    x, ca0 = runs.x[kept], None if runs.ca0 is None else runs.ca0[kept]
    rate = x / runs.t[kept]
    c = concentration_of(x, 1.0 if ca0 is None else ca0, runs.epsilon)
    if len(x) < 2 or np.ptp(c) < X_TOLERANCE * c.max():
        raise LevtoolError("a rate table needs at least two runs with different outlets. Add runs.")
    design = np.column_stack([np.ones_like(c), np.log(c)])
    values = np.linalg.lstsq(design, np.log(rate), rcond=None)[0]
    freedom = len(x) - 2
    own = float(np.sqrt(np.sum((np.log(rate) - design @ values) ** 2) / max(freedom, 1)))
    sd, good = None, True
    if freedom:
        scatter = tank_scatter(x, c, rate, runs.epsilon, runs.in_concentration)
        sd, good = rate * scatter.sd, own < 0.02 or (own < 0.25 and not scatter.misfit)
        notes.append(
            f"The runs scatter by about {figures(100 * float(np.median(scatter.sd)), 2)}% in rate, "
            "which gives each one its standard deviation."
        )
    fit = _fit(runs, values, np.linalg.inv(design.T @ design) * own**2, freedom, good, notes)
    titles = (runs.concentration_title, f"-rA ({runs.rate_unit})" if runs.rate_unit else "-rA")
    evidence = Evidence(titles, c, rate, lambda at: np.exp(values[0]) * at ** values[1], logarithmic=True)
    table = _table(runs, origin, x, None if ca0 is None else c, rate, sd, None, fit, evidence, notes)
    if ca0 is not None and not _has_one_feed(runs):
        products_matter = feed_matters(c, ca0, rate)
    else:
        products_matter = products_matter_in_tank(x, rate, runs.epsilon)
    return _for_its_own_feed(table, runs) if products_matter else table


def from_integral_runs(runs: Runs, origin: Origin, batch: bool) -> LabTable:
    """A batch against time, or a tube against V/F_A0: the rate is the slope of the conversion."""
    notes = list(runs.notes)
    if not _has_one_feed(runs):
        raise LevtoolError(
            "these runs have different feed concentrations, which only --reactor cstr allows. "
            "Use one feed's rows."
        )
    informative = (runs.t > 0) | runs.free_start
    t, x = runs.t[informative], runs.x[informative]
    if len(np.unique(t[t > 0])) < 3:
        raise LevtoolError("rates need at least three measurements after the start. Add rows.")
    if x.max() < 1e-3 or np.polyfit(t, x, 1)[0] <= 0:
        raise LevtoolError(
            "the conversion does not rise along these runs. Check that the column is the reactant's."
        )
    epsilon = 0.0 if runs.rigid else runs.epsilon
    run = Run(t, x, epsilon, epsilon if batch else 0.0, runs.free_start, runs.in_concentration)
    found = differentiate(run)
    law = found.law
    rms = float(np.sqrt(np.mean((found.fitted(t) - x) ** 2))) / float(x.max())
    # A few readings cannot show that a wider law is better, so there the miss itself must be small.
    good = rms < 0.001 or (rms < (0.08 if law.freedom > 3 else 0.02) and not found.misfit)
    ca0 = None if runs.ca0 is None else float(runs.ca0[0])
    shift = np.array([[1, -np.log(ca0 or 1)], [0, 1]])  # from the rate at the inlet to k
    fit = _fit(
        runs, shift @ [law.log_rate, law.order], shift @ law.covariance @ shift.T, law.freedom, good, notes
    )
    if found.miss > _ROUGH * x.max():
        notes.append(
            f"Warning: the readings lie {figures(100 * found.miss / x.max(), 2)}% of their range off any "
            "smooth course, so the rates are rough. Check that they are of one run, and for typing slips."
        )
    if found.pole < 1:
        notes.append(f"The runs level off near X = {figures(found.pole, 3)}, as at an equilibrium.")

    rows = np.unique(np.append(np.clip(x, 0, None), 0).round(12))
    if len(rows) > _MOST_ROWS:
        rows = np.linspace(0, np.quantile(x, 0.995), _MOST_ROWS)
    known = (rows < 0.999 * found.pole) & (np.linalg.norm(found.errors(rows), axis=1) < _UNKNOWN)
    if not known[rows < x.max() / 2].all():
        known = rows < 0.999 * found.pole
    if not known.all():
        notes.append(
            f"Past X = {figures(rows[known][-1], 3)} the runs are too near their end to tell the rate, "
            "so the table stops there."
        )
    rows = rows[known]
    rate, errors = np.exp(found.log_rate(rows)), ESTIMATED * found.errors(rows)
    directions, sizes, _ = np.linalg.svd(errors, full_matrices=False)
    shared = (directions * sizes)[:, :_PATTERNS]
    # Rounded, so that a measured concentration comes back as it was typed.
    ca = None if ca0 is None else np.array([float(f"{c:.9g}") for c in concentration_of(rows, ca0, epsilon)])
    per_time = runs.per_time
    evidence = Evidence(
        (runs.time_title, "X"), runs.t * per_time, runs.x, lambda at: found.fitted(at / per_time)
    )
    sd = rate * np.linalg.norm(errors, axis=1)
    table = _table(runs, origin, rows, ca, rate, sd, shared, fit, evidence, notes)
    return _for_its_own_feed(table, runs) if products_matter_in_run(run, found) else table


def _for_its_own_feed(table: LabTable, runs: Runs) -> LabTable:
    """The table of runs whose rate depends on the products. What was said of carrying it over is dropped."""
    notes = [note for note in table.notes if note not in (_SEVERAL_FEEDS, _CONSTANT_VOLUME)]
    shown = "The rate depends on the products as well as on C_A, as at an equilibrium or in autocatalysis"
    if not _has_one_feed(runs):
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


def _has_one_feed(runs: Runs) -> bool:
    return runs.ca0 is None or bool(np.ptp(runs.ca0) <= X_TOLERANCE * runs.ca0[0])


def _fit(runs: Runs, values: Array, covariance: Array, freedom: int, good: bool, notes: list[str]) -> Fit:
    """The fit from ln k and the order."""
    log_k, order = values.tolist()
    by_k, by_order = np.minimum(
        np.sqrt(np.diag(covariance)) * (stdtrit(freedom, 0.975) if freedom else 0), 300
    ).tolist()
    unit = unit_text(runs.rate_unit)
    if runs.ca0 is None:
        notes.append(
            "C_A0 is not known, so the fit is -rA = k (C_A/C_A0)^n, and k is the rate at the inlet. "
            "--ca0 gives it."
        )
    elif unit and runs.ca_unit:
        unit = f"({unit})/({runs.ca_unit})^{figures(order)}"
    if not good:
        notes.append(
            "Warning: -rA = k C_A^n fits these runs badly, so do not rely on n and k. "
            "The table follows the runs, "
            "not the fit."
        )
    if not freedom:
        notes.append("Two runs fix n and k exactly, and say nothing of their errors.")
        return Fit(order, None, None, float(np.exp(log_k)), None, None, unit, good)
    k, k_low, k_high = np.exp([log_k, log_k - by_k, log_k + by_k]).tolist()
    return Fit(order, order - by_order, order + by_order, k, k_low, k_high, unit, good)


def _table(
    runs: Runs,
    origin: Origin,
    x: Array,
    ca: Array | None,
    rate: Array,
    sd: Array | None,
    shared: Array | None,
    fit: Fit,
    evidence: Evidence,
    notes: list[str],
) -> LabTable:
    one_feed = _has_one_feed(runs)
    ca0 = Quantity(float(runs.ca0[0]), runs.ca_unit) if runs.ca0 is not None and one_feed else None
    if not one_feed:
        notes.append(_SEVERAL_FEEDS)
    if runs.rigid:
        notes.append(_CONSTANT_VOLUME)
    in_x = one_feed and not runs.rigid
    return LabTable(
        values=rate,
        x=x if in_x else None,
        ca=ca,
        value_unit=runs.rate_unit,
        ca_unit=runs.ca_unit,
        sd=sd,
        shared=shared,
        feed=Feed(ca0=ca0, epsilon=runs.epsilon),
        origin=origin,
        notes=tuple(notes),
        fit=fit,
        run_x=x,
        evidence=evidence,
    )
