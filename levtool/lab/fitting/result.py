"""A fitted rate law, with all that the outputs show of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from levtool.curves import Array
from levtool.curves.table import Tabular
from levtool.kinetics.expression import with_r_by_name
from levtool.lab.fitting.study import Study

BAD_FIT = "does not fit:"  # in the warning of a fit that is not `good`, and in no other
UNDETERMINED = "not determined by these runs:"  # likewise, of parameters that the runs leave open


@dataclass(frozen=True)
class FittedParameter:
    """`se` is its standard error, and `low` to `high` its 95% interval. They are None where not known."""

    value: float
    se: float | None
    low: float | None
    high: float | None
    unit: str | None
    fixed: bool = False


@dataclass(frozen=True)
class RankedLaw:
    """A law that was tried. The lowest AICc is the best, and `weight` is Akaike's share of belief."""

    law: str
    aicc: float | None
    weight: float | None
    good: bool


@dataclass(frozen=True, eq=False)
class FittedLine:
    """What the law gives for one of the study's readings, along one run: against time, or against C_A."""

    run: int
    readings: int
    abscissa: Array
    values: Array


@dataclass(frozen=True)
class RateConstant:
    """k (or vmax) from the runs at one temperature alone, the other parameters held: an Arrhenius point.

    `name` and `energy` are the parameters that give k, and its change with temperature, in the whole fit.
    """

    temperature: float
    value: float
    se: float | None
    name: str = "k"
    energy: str = "E"


@dataclass(frozen=True, eq=False, repr=False)
class LawFit(Tabular):
    """One rate law, fitted to every run of a study.

    Attributes:
        law: its name, or the expression as it was typed.
        expression: -r_A written out as `tabulate` takes it, with the Arrhenius factor if E was fitted.
        parameters: the expression's constants, and `signal_end` if that was fitted.
        free: the names of the parameters that were fitted, in the order of `covariance`.
        covariance: None if there are no more readings than parameters.
        k_at: the temperature in K at which k is given, if E was fitted.
        scatter: "even" or "relative": how the readings were taken to err.
        sd: of one reading of each of the study's readings: in its unit, or as a share of it.
        fitted: the law's value at each row, for each of the study's readings.
        residuals: measured less fitted, in standard deviations.
        conversions: the law's X at each row. None for measured rates.
        ranking: the named laws from the best down, if the choice was left to the data.
    """

    study: Study
    law: str
    expression: str
    good: bool
    parameters: Mapping[str, FittedParameter]
    free: tuple[str, ...]
    covariance: Array | None
    degrees_of_freedom: int
    k_at: float | None
    scatter: str
    sd: tuple[float | None, ...]
    fitted: tuple[Array, ...]
    residuals: tuple[Array, ...]
    lines: tuple[FittedLine, ...] = ()
    rate_constants: tuple[RateConstant, ...] = ()
    ranking: tuple[RankedLaw, ...] = ()
    notes: tuple[str, ...] = ()
    inputs: tuple[str, ...] = ()
    conversions: Array | None = None

    def columns(self) -> dict[str, Any]:
        columns: dict[str, Any] = {"parameter": list(self.parameters)}
        for name in ("value", "se", "low", "high"):
            columns[name] = np.array([getattr(each, name) for each in self.parameters.values()], dtype=float)
        columns["unit"] = [each.unit or "" for each in self.parameters.values()]
        return columns

    def caption(self) -> str:
        return f"-r_{self.study.reaction.first_reactant} = {with_r_by_name(self.expression)}"
