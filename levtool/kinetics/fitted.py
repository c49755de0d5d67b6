"""What a fit to laboratory runs says of its law: how unsure the constants are, and where it was measured."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from levtool.curves import Array
from levtool.kinetics.typed_law import TypedLaw
from levtool.units.quantity import Quantity


@dataclass(frozen=True, eq=False)
class FitSummary:
    """The [fit] of a stored law.

    Attributes:
        standard_errors: of each constant that was fitted. Empty if the fit gave none.
        correlations: of each pair of those.
        measured: the lowest and highest value in the runs, of T and of variables such as CA or pA.
        run: the laboratory run that lent the stored law its `run_conditions`: feed, temperature, pressure.
        checksum: that of the law as it was fitted. None for errors that were written by hand.
        notes: what the fit warned of.
        edited: whether the law is no longer the one that was fitted.
    """

    standard_errors: Mapping[str, float] = field(default_factory=dict)
    correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)
    degrees_of_freedom: int = 0
    good: bool = True
    measured: Mapping[str, tuple[Quantity, Quantity]] = field(default_factory=dict)
    run: str | None = None
    run_conditions: Mapping[str, str] = field(default_factory=dict)
    checksum: str | None = None
    notes: tuple[str, ...] = ()
    edited: bool = False

    @property
    def gives_interval(self) -> bool:
        return bool(self.standard_errors) and not self.edited

    def correlation_matrix(self) -> Array:
        """In the order of `standard_errors`."""
        names = list(self.standard_errors)
        matrix = np.eye(len(names))
        for (one, other), correlation in self.correlations.items():
            row, column = names.index(one), names.index(other)
            matrix[row, column] = matrix[column, row] = correlation
        return matrix

    def independent_errors(self) -> list[dict[str, float]]:
        """Shifts of the constants that are independent of each other, each of one standard deviation.

        They are the columns of L, where L L' is the covariance.
        """
        variances, directions = np.linalg.eigh(self.correlation_matrix())
        errors = np.array(list(self.standard_errors.values()))
        shifts = errors[:, None] * directions * np.sqrt(np.maximum(variances, 0))
        return [dict(zip(self.standard_errors, shift.tolist(), strict=True)) for shift in shifts.T]

    def coverage_factor(self) -> float:
        """The standard errors in half of a 95% interval: Student's t."""
        from scipy.special import stdtrit

        return float(stdtrit(self.degrees_of_freedom, 0.975))


def law_checksum(law: TypedLaw) -> str:
    """A short text that any edit of the formula, a constant or a unit changes.

    Files store it, so the formula must stay as it is.
    """
    numbers = {f"constant {name}": value for name, value in law.constants.items()}
    numbers["rate"] = law.rate_unit.whole.si
    if "concentrations" in law.units:
        numbers["concentrations"] = law.concentration_unit.si
    if "pressures" in law.units and law.pressure_unit is not None:
        numbers["pressures"] = law.pressure_unit.si
    parts = [law.reaction.first_reactant, law.expression.text.replace(" ", "")]
    parts += [f"{name} {numbers[name] + 0.0:.10g}" for name in sorted(numbers)]
    # It starts with a letter, or a spreadsheet could take it for a number.
    return f"f{zlib.crc32(' '.join(parts).encode()):08x}"
