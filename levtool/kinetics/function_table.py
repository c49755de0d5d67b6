"""A rate table from any Python function of X."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from levtool.curves import Array
from levtool.curves.feed import Feed
from levtool.curves.table import PRODUCTS, Origin
from levtool.errors import LevtoolError
from levtool.kinetics.rate_law import LawTable
from levtool.kinetics.sampling import INLET, Rate, end_of_range, end_of_reaction, rate_at, sampled
from levtool.units.numbers import conversion_text
from levtool.units.quantity import RateUnit


def function_table(
    function: Callable[[float], float], unit: RateUnit | None, feed: Feed, rows: Sequence[float] | None
) -> LawTable:
    """A table from any function of X that gives -r_A. It ends where the function has no more values."""
    x_first = max(min(rows or [0.0]), INLET)
    _require_a_rate(function, x_first)
    rate = _on_arrays(function)
    # A function that starts at the first of the rows is searched from there.
    x_lowest = x_first if math.isnan(rate_at(rate, INLET)) else 0.0
    x_end = end_of_reaction(lambda x: rate(np.maximum(x, x_lowest)))
    x_last = end_of_range(rate, x_end)

    notes = []
    x_equilibrium = also_depends_on = None
    if x_last is not None:
        x, values = sampled(rate, x_last, rows, still_reacting=True)
        notes.append(
            f"The function gives no rate beyond X = {conversion_text(x_last)}, where the rate is not zero. "
            "That is the end of its range, and not an equilibrium."
        )
    else:
        x, values = sampled(rate, x_end, rows)
        if x_end < 1:
            x_equilibrium, also_depends_on = x_end, PRODUCTS
    return LawTable(
        values=values,
        x=x,
        value_unit=unit,
        feed=feed,
        reaction="a function of X",
        origin=Origin("the function"),
        follows_law=rows is None,
        also_depends_on=also_depends_on,
        notes=tuple(notes),
        equilibrium=x_equilibrium,
    )


def _require_a_rate(function: Callable[[float], float], x: float) -> None:
    failure, reason = None, ""
    try:
        with np.errstate(all="ignore"):
            if not math.isnan(float(function(x))):
                return
    except (ArithmeticError, ValueError) as error:
        failure, reason = error, f" ({error!r})"
    raise LevtoolError(
        f"the function gives no rate at X = {conversion_text(round(x, 7))}{reason}. "
        "Correct it, or pass `rows` with the conversions that it covers."
    ) from failure


def _on_arrays(function: Callable[[float], float]) -> Rate:
    """The function of one X, made to take an array, and to give NaN where it has no value."""

    def value_or_nan(x: float) -> float:
        try:
            return float(function(x))
        except (ArithmeticError, ValueError):
            return math.nan

    def rate(x: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.array([value_or_nan(each) for each in x.tolist()])

    return rate
