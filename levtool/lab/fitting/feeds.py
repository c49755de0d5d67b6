"""The different feeds of a study, each with its stoichiometric table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from levtool.curves import Array
from levtool.lab.fitting.balances import Course, Index
from levtool.lab.fitting.law import Law
from levtool.lab.fitting.study import Study


@dataclass(frozen=True, eq=False)
class Feeds:
    """Each array is a column, with a row for each feed.

    Attributes:
        amounts: of each species before any reaction: concentrations, or else partial pressures.
        pressure_ratio: a partial pressure, for each unit of an amount.
        change: ν_j/|ν_A|.
    """

    study: Study
    amounts: Mapping[str, Array]
    pressure_ratio: Array
    change: Mapping[str, float]
    x_in: Array
    epsilon: Array
    temperature: Array

    @property
    def ca0(self) -> Array:
        return self.amounts[self.study.reaction.first_reactant]

    @cached_property
    def conversion_per_extent(self) -> Array:
        """1/C_A0, or 0 in a feed without A."""
        return np.asarray(np.divide(1, self.ca0, out=np.zeros_like(self.ca0), where=self.ca0 > 0))

    def taken(self, rows: Index) -> "Feeds":
        return replace(
            self,
            amounts={name: amount[rows] for name, amount in self.amounts.items()},
            pressure_ratio=self.pressure_ratio[rows],
            x_in=self.x_in[rows],
            epsilon=self.epsilon[rows],
            temperature=self.temperature[rows],
        )

    def expansion(self, extent: Array) -> Array | float:
        """1 + εX."""
        if self.study.epsilon is None:
            return 1.0
        return np.asarray(1 + self.epsilon * self.conversion_per_extent * extent)

    def amount(self, species: str, extent: Array) -> Array:
        """C_j = (C_j0 + ν_j ξ)/(1 + εX)."""
        return (self.amounts[species] + self.change.get(species, 0) * extent) / self.expansion(extent)

    def variables(self, law: Law, extent: Array) -> dict[str, Array]:
        """The value of each of the law's variables."""
        values = {"T": self.temperature}
        if "X" in law.expression.names:
            values["X"] = extent * self.conversion_per_extent
        for name, variable in law.variables.items():
            if variable.kind == "feed concentration":
                values[name] = self.amounts[variable.species]
            else:
                values[name] = np.maximum(self.amount(variable.species, extent), 0)
            if variable.kind == "pressure":
                values[name] = values[name] * self.pressure_ratio
        return values

    def speed_per_rate(self, extent: Array) -> Array | float:
        """dξ/dt for each unit of -r_A."""
        if self.study.reactor == "batch":
            return self.expansion(extent)
        if not self.study.concentrations:
            return self.ca0  # the time is V/F_A0, and ξ is p_A0 X
        return 1.0

    def course(self, law: Law, constants: Mapping[str, float]) -> Course:
        def speed(extent: Array) -> Array:
            rate = law.expression.evaluate({**constants, **self.variables(law, extent)})
            return np.broadcast_to(rate * self.speed_per_rate(extent), np.shape(extent))

        start = self.ca0 * self.x_in
        runs_out = {name: -self.amounts[name] / change for name, change in self.change.items() if change}
        highest = np.min([extent for name, extent in runs_out.items() if self.change[name] < 0], axis=0)
        products = [extent for name, extent in runs_out.items() if self.change[name] > 0]
        lowest = np.max(products or [0 * start], axis=0)
        return Course(speed, start, np.minimum(lowest, start), np.maximum(highest, start))


def feeds_of(study: Study) -> Feeds:
    """A feed for each row. A reactant whose amount is not known is taken to be in excess."""
    first = study.reaction.first_reactant
    rows = len(study.run)

    def column(values: Array | None, otherwise: float) -> Array:
        if values is None:
            return np.full((rows, 1), otherwise)
        return np.asarray(values, dtype=float)[:, np.newaxis]

    ratio = np.ones(rows)
    if first in study.concentrations and first in study.pressures:
        pressure, concentration = study.pressures[first], study.concentrations[first]
        ratio = np.divide(pressure, concentration, out=ratio, where=concentration > 0)
    known = {name: pressure / ratio for name, pressure in study.pressures.items()} | {**study.concentrations}
    for name in study.reaction.products:
        if name not in study.reaction.reactants:
            known.setdefault(name, np.zeros(rows))
    change = study.reaction.change
    return Feeds(
        study=study,
        amounts={name: column(amount, 0) for name, amount in known.items()},
        pressure_ratio=column(ratio, 1),
        change={name: each / -change[first] for name, each in change.items() if name in known},
        x_in=column(study.x_in, 0),
        epsilon=column(study.epsilon, 0),
        temperature=column(study.temperature, 0),
    )


def alike(feeds: Feeds) -> tuple[Index, Index]:
    """Rows of one run with the same feed need one solution. Gives one row of each set, and each row's set."""
    conditions = [feeds.x_in, feeds.epsilon, feeds.temperature, feeds.pressure_ratio]
    table = np.hstack([feeds.study.run[:, np.newaxis], *feeds.amounts.values(), *conditions])
    _, examples, sets = np.unique(table, axis=0, return_index=True, return_inverse=True)
    return examples, sets.ravel()
