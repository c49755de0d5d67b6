"""How finely a column of numbers was printed, and so how well each of them is known."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from levtool.curves import Array

# Arithmetic leaves stray digits at the far end of a float: 9.1 * 0.001 is 0.009100000000000001.
MOST_FIGURES = 12
_MOST_LOOKED_AT = 2000


@dataclass(frozen=True)
class Digits:
    """The precision that a column's values share.

    A spreadsheet drops the zeros at the end of a number, so no value speaks for itself alone.

    Attributes:
        decimals: the finest decimal place of any value: 4 for 0.0091, and -1 for 850.
        figures: the most significant figures of any value: 2 for both of those.
    """

    decimals: int
    figures: int

    @classmethod
    def of_text(cls, numbers: Iterable[str]) -> "Digits | None":
        """Of numbers as Python writes them. A zero typed after the decimal point counts.

        >>> Digits.of_text(["0.0100", "0.0091", "850"])
        Digits(decimals=4, figures=3)
        """
        decimals, figures = [], []
        for text in numbers:
            number = Decimal(text)
            if not number.is_finite() or number == 0:
                continue
            if "." not in text:
                number = number.normalize()  # the zeros of 1200 only hold its place
            _, digits, exponent = number.as_tuple()
            if len(digits) > MOST_FIGURES and digits[-1]:
                _, digits, exponent = Decimal(f"{number:.{MOST_FIGURES}g}").normalize().as_tuple()
            decimals.append(-int(exponent))
            figures.append(len(digits))
        if not figures:
            return None
        return cls(max(decimals), max(figures))

    @classmethod
    def of_values(cls, values: Array) -> "Digits | None":
        """Of numbers whose text is not known. A long column is judged by rows from all along it."""
        stride = 1 + len(values) // _MOST_LOOKED_AT
        return cls.of_text(f"{value:.{MOST_FIGURES}g}" for value in values[::stride].tolist())

    def finest(self, other: "Digits | None") -> "Digits":
        """The precision of a column that holds the values behind both."""
        if other is None:
            return self
        return Digits(max(self.decimals, other.decimals), max(self.figures, other.figures))

    def steps(self, values: Array) -> Array:
        """One unit in each value's last digit: the coarser of the decimal place and the figures.

        So 0.002 beside 0.0091 is 0.0020, and 0.11 beside 0.089 is not 0.110.

        >>> Digits(decimals=3, figures=2).steps(np.array([0.11, 0.089, 0.004])).round(9).tolist()
        [0.01, 0.001, 0.001]
        """
        magnitude = np.maximum(abs(values), 1e-300) * (1 + 10.0**-MOST_FIGURES)
        leading_place = np.floor(np.log10(magnitude))
        by_figures = 10.0 ** (leading_place + 1 - self.figures)
        return np.asarray(np.maximum(by_figures, 10.0**-self.decimals))
