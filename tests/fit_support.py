"""Fitted laws built by hand from a closed form, so that the writers are tested apart from the solver."""

import numpy as np

from levtool.curves.table import Origin
from levtool.kinetics.reaction import parse_reaction
from levtool.lab.fitting.result import FittedLine, FittedParameter, LawFit, RateConstant
from levtool.lab.fitting.study import Readings, Study
from levtool.units.unit import parse_unit

SD = 0.01  # mol/L


def k_of(temperature):
    """0.1/min at 300 K, with E = 50 kJ/mol."""
    return 0.1 * np.exp(50e3 / 8.314462618 * (1 / 300 - 1 / temperature))


def first_order_fit(temperatures=(300, 320), samples=5, names=None):
    """A batch run from 1 mol/L at each temperature. The readings are 1 sd high and low by turns."""
    count = len(temperatures)
    run = np.repeat(np.arange(count), samples)
    temperature = np.array(temperatures, dtype=float)[run]
    time = np.tile(np.linspace(10 / samples, 10, samples), count)
    fitted = np.exp(-k_of(temperature) * time)
    residuals = (-1.0) ** np.arange(len(run))
    unit = parse_unit("mol/L")
    study = Study(
        reactor="batch",
        reaction=parse_reaction("A -> B"),
        readings=(Readings("concentration", fitted + SD * residuals, "C_A (mol/L)", "A", unit),),
        run=run,
        run_names=tuple(names or (str(each + 1) for each in range(count))),
        places=tuple(f"row {row + 2}" for row in range(len(run))),
        concentrations={"A": np.ones(len(run))},
        pressures={},
        time=time,
        time_title="t (min)",
        temperature=temperature,
        concentration_unit=unit,
        origin=Origin("runs.csv"),
    )
    along = np.linspace(0, 10, 50)
    return LawFit(
        study=study,
        law="power",
        expression="k*exp(E/R*(1/300 - 1/T))*CA^n_A",
        good=True,
        parameters={
            "k": FittedParameter(0.1, 0.002, 0.096, 0.104, "1/min"),
            "n_A": FittedParameter(1.0, None, None, None, None, fixed=True),
            "E": FittedParameter(50.0, 0.001, 49.998, 50.002, "kJ/mol"),
        },
        free=("k", "E"),
        covariance=np.array([[4e-6, -1e-6], [-1e-6, 1e-6]]),
        degrees_of_freedom=len(run) - 2,
        k_at=300.0,
        scatter="even",
        sd=(SD,),
        fitted=(fitted,),
        residuals=(residuals,),
        lines=tuple(FittedLine(i, 0, along, np.exp(-k_of(t) * along)) for i, t in enumerate(temperatures)),
        rate_constants=tuple(RateConstant(t, k_of(t), 0.02 * k_of(t)) for t in sorted(set(temperatures))),
    )
