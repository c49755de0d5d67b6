"""The samples of a study as its file has them, in one long table whatever the layout."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levtool.errors import LevtoolError
from levtool.lab.conversion import Series
from levtool.units.unit import Unit

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


class Variable(NamedTuple):
    """What a column holds.

    | Quantity                         | Meaning                                                         |
    | -------------------------------- | --------------------------------------------------------------- |
    | c, p, y, f                       | a species' concentration, partial pressure, mole fraction, flow |
    | c0, p0, y0, f0                   | the same in the feed                                            |
    | c_in, p_in                       | at the inlet, where the feed may be partly converted            |
    | x, x_in                          | the conversion, and that at the inlet                           |
    | remaining                        | C_A/C_A0                                                        |
    | rate, signal, pressure           | -r_A, anything linear in C_A, the total pressure                |
    | time, tau, size_per_feed         | t, the space time, V/F_A0 or W/F_A0                             |
    | volume, mass, v0                 | the reactor's size, and the feed's volumetric flow              |
    | temperature, epsilon             | T, in K if it has a unit; the change of volume                  |
    """

    quantity: str
    species: str | None = None

    def __str__(self) -> str:
        return _SYMBOLS.get(self.quantity, self.quantity).format(self.species)


_SYMBOLS = {
    "c": "C_{}",
    "c0": "C_{}0",
    "c_in": "C_{} in",
    "cf": "C_{}f",
    "pf": "p_{}f",
    "inverse": "1/rate",
    "p": "p_{}",
    "p0": "p_{}0",
    "p_in": "p_{} in",
    "y": "y_{}",
    "y0": "y_{}0",
    "f": "F_{}",
    "f0": "F_{}0",
    "remaining": "C_A/C_A0",
    "x": "X",
    "x_in": "X in",
    "rate": "the rate",
    "signal": "a signal",
    "pressure": "P",
    "time": "t",
    "size_per_feed": "V/F_A0",
    "volume": "V",
    "mass": "W",
    "temperature": "T",
}
X, X_IN, RATE, SIGNAL = Variable("x"), Variable("x_in"), Variable("rate"), Variable("signal")
TIME, TAU, SIZE_PER_FEED = Variable("time"), Variable("tau"), Variable("size_per_feed")
VOLUME, MASS, V0 = Variable("volume"), Variable("mass"), Variable("v0")
TEMPERATURE, PRESSURE, EPSILON = Variable("temperature"), Variable("pressure"), Variable("epsilon")

REMAINING = Variable("remaining")

READINGS = ("rate", "c", "x", "remaining", "p", "y", "f", "signal")
FEEDS = ("c0", "p0", "y0", "f0", "c_in", "p_in")
SAME_TEMPERATURE = 2.0  # K; closer readings are a thermostat's wobble

Columns = dict[Variable, Series]


@dataclass(frozen=True, eq=False)
class Samples:
    """A row for each sample. NaN marks a value that the file does not give.

    Attributes:
        group: rows that the file sets apart (by a run column, a sheet, a column of their own) differ in it.
        labels: the file's name for each row's group, or "".
        places: where each row is in the file.
    """

    columns: Columns
    group: Indices
    labels: NDArray[np.str_]
    places: NDArray[np.str_]

    def __len__(self) -> int:
        return len(self.group)

    def rows(self, chosen: Mask | Indices) -> "Samples":
        columns = {name: replace(each, values=each.values[chosen]) for name, each in self.columns.items()}
        return Samples(columns, self.group[chosen], self.labels[chosen], self.places[chosen])

    def with_columns(self, columns: Mapping[Variable, Series]) -> "Samples":
        return replace(self, columns={**self.columns, **columns})

    def without(self, *variables: Variable) -> "Samples":
        columns = {name: each for name, each in self.columns.items() if name not in variables}
        return replace(self, columns=columns)

    def by_species(self, quantity: str) -> dict[str, Series]:
        return {str(name.species): each for name, each in self.columns.items() if name.quantity == quantity}

    def refuse(self, wrong: Mask, fault: str) -> None:
        if wrong.any():
            raise LevtoolError(f"{self.places[np.argmax(wrong)]}: {fault}")


def stacked(parts: Sequence[Samples]) -> Samples:
    """The parts one below the other. Each variable is in the unit of the first part that has it."""
    if len(parts) == 1:
        return parts[0]
    columns: Columns = {}
    for variable in dict.fromkeys(name for part in parts for name in part.columns):
        own = [part.columns[variable] for part in parts if variable in part.columns]
        first = next((each for each in own if each.unit), own[0])
        pieces = []
        for part in parts:
            if variable not in part.columns:
                pieces.append(np.full(len(part), np.nan))
                continue
            column = part.columns[variable]
            if first.unit and not column.unit:
                raise LevtoolError(
                    f"{part.places[0]}: {variable} has no unit here, but is in {first.unit} in another run. "
                    "Write the unit for every run."
                )
            pieces.append(in_unit(column, first.unit).values)
        columns[variable] = replace(first, values=np.concatenate(pieces))
    offsets = np.cumsum([0, *(part.group.max() + 1 for part in parts)])
    return Samples(
        columns,
        np.concatenate([part.group + offset for part, offset in zip(parts, offsets, strict=False)]),
        np.concatenate([part.labels for part in parts]),
        np.concatenate([part.places for part in parts]),
    )


def in_unit(column: Series, unit: Unit | None) -> Series:
    """The column in another unit. One without a unit is taken to be in that unit already."""
    if unit is None or column.unit is None:
        return replace(column, unit=unit or column.unit)
    if column.unit.dimension != unit.dimension:
        name = f'"{column.title}"' if column.title else "a value that is given"
        raise LevtoolError(
            f"{name} is in {column.unit}, which cannot be converted to the {unit} of the others. "
            "Give them all in one kind of unit."
        )
    return replace(column, values=column.values * column.unit.factor(unit), unit=unit)


def product(first: Series, second: Series, power: int = 1) -> Series:
    """first × second^power. It has a unit only if both have one."""
    values = first.values * second.values**power
    if first.unit and second.unit:
        return Series(values, first.unit * second.unit**power)
    return Series(values)


def rows_of_each(index: Indices) -> list[Indices]:
    """The rows that share each value of `index`, in the order in which the values first appear."""
    order = np.argsort(index, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(index[order])) + 1)
    return sorted(groups, key=lambda rows: rows[0])
