"""What the plots draw of a fit: the law along each run, and k at each temperature."""

from dataclasses import replace

import numpy as np

from levtool.curves import Array
from levtool.lab.fitting.balances import Index
from levtool.lab.fitting.least_squares import Estimate, minimised
from levtool.lab.fitting.model import Model, rows_of
from levtool.lab.fitting.result import FittedLine, RateConstant
from levtool.lab.fitting.study import Study
from levtool.lab.fitting.temperatures import are_clearly_different, levels

_POINTS = 101
_MOST_LINES = 200


def lines_of(estimate: Estimate) -> tuple[FittedLine, ...]:
    """A run whose rows differ in more than the abscissa has no one line."""
    study = estimate.model.study
    lines = []
    for run in np.unique(study.run)[:_MOST_LINES]:
        rows = np.flatnonzero(study.run == run)
        along = _along_amount(estimate, rows) if study.reactor is None else _along_time(estimate, rows)
        if along is not None:
            abscissa, table = along
            for index, values in enumerate(table):
                if np.isfinite(study.readings[index].values[rows]).any():
                    lines.append(FittedLine(int(run), index, abscissa, np.array(values)))
    return tuple(lines)


def _along_time(estimate: Estimate, rows: Index) -> tuple[Array, Array] | None:
    model = estimate.model
    feeds = model.feeds.taken(rows)
    if not _are_steady([*feeds.amounts.values(), feeds.x_in], model.study, rows):
        return None
    last = np.max(model.time[rows])
    # Half of the points crowd towards zero, where a fast reaction bends.
    time = last * np.union1d(np.linspace(0, 1, _POINTS), np.linspace(0, 1, _POINTS) ** 3)
    dense = Model(replace(_repeated(model.study, rows, len(time)), time=time))
    # The line belongs to the fitted run, so it takes that run's starts and the steady state that was found.
    dense.starts, dense.signal_range = model.starts, model.signal_range
    dense.signal_start = np.full(len(time), model.signal_start[rows[0]])
    by_time = rows[np.argsort(model.time[rows])]
    dense.measured_extent = np.interp(time, model.time[by_time], model.measured_extent[by_time])
    return time, dense.readings(estimate.law, estimate.constants, estimate.shifts)


def _along_amount(estimate: Estimate, rows: Index) -> tuple[Array, Array] | None:
    study, law = estimate.model.study, estimate.law
    first = study.reaction.first_reactant
    amounts = (study.concentrations if first in study.concentrations else study.pressures).get(first)
    variables = {name: values[rows] for name, values in estimate.model.measured_variables(law).items()}
    own = [name for name, variable in law.variables.items() if variable.species == first]
    others = [variables[name] for name in law.variables if name not in own]
    if amounts is None or np.ptp(amounts[rows]) == 0 or not _are_steady(others, study, rows):
        return None
    low, high = np.min(amounts[rows]), np.max(amounts[rows])
    abscissa = low + (high - low) * np.linspace(0, 1, 2 * _POINTS) ** 2
    values = {name: np.full(len(abscissa), np.mean(column)) for name, column in variables.items()}
    values |= {name: abscissa * np.max(variables[name]) / high for name in own}
    rates = law.expression.evaluate({**estimate.constants, **values}) * np.ones(len(abscissa))
    return abscissa, np.array([rates] * len(study.readings))


def _are_steady(columns: list[Array], study: Study, rows: Index) -> bool:
    if study.temperature is not None and are_clearly_different(study.temperature[rows]):
        return False
    return all(np.ptp(column) <= 0.01 * np.max(np.abs(column)) for column in columns)


def _repeated(study: Study, rows: Index, count: int) -> Study:
    """The first of the rows, `count` times, at the mean temperature of them all."""
    repeated = rows_of(study, np.full(count, rows[0]))
    if study.temperature is None:
        return repeated
    return replace(repeated, temperature=np.full(count, np.mean(study.temperature[rows])))


def rate_constants_of(estimate: Estimate) -> tuple[RateConstant, ...]:
    """k at each level of temperature, from its runs alone, with the other parameters held."""
    model, law = estimate.model, estimate.law
    factor = law.rate_constant
    if model.study.temperature is None or law.activation_energy is None:
        return ()
    if factor is None or factor not in estimate.scales:
        return ()
    level = levels(model.study.temperature)
    points = []
    for each in np.unique(level[model.row])[:_MOST_LINES]:
        own = Model(rows_of(model.study, np.flatnonzero(level == each)))
        spread = estimate.spread[level[model.row] == each]
        if list(own.starts) != list(model.starts) or len(spread) != len(own.measured):
            continue
        own.signal_range = model.signal_range
        alone = minimised(
            replace(estimate, model=own, scales={factor: estimate.scales[factor]}, spread=spread), 1e-8
        )
        temperature = float(np.mean(model.study.temperature[level == each]))
        value = alone.constants[factor] * law.arrhenius_factor(estimate.constants, temperature)
        se = None
        if estimate.degrees_of_freedom > 0 and not alone.linearised.is_lost[0]:
            se = abs(value) * float(np.sqrt(estimate.variance * alone.linearised.inverse[0, 0]))
        points.append(RateConstant(temperature, value, se, factor, law.activation_energy))
    return tuple(points)
