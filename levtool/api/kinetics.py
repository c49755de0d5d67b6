"""Rate tables from rate laws."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from levtool.api.arguments import documented
from levtool.curves.feed import Feed
from levtool.errors import LevtoolError, error_context
from levtool.kinetics.power_law import StatedKinetics
from levtool.kinetics.rate_law import LawTable, function_table, law_table
from levtool.kinetics.reaction import parse_pairs, parse_reaction
from levtool.kinetics.stoichiometry import feed_amounts
from levtool.options import parse_option
from levtool.options.laws import heat_capacity
from levtool.options.option import Value
from levtool.units.numbers import fraction
from levtool.units.quantity import Quantity, RateUnit, positive

MAX_ORDER = 10


@documented
def tabulate(
    reaction: str | Callable[[float], float],
    *,
    k: Value = None,
    feed: str | Mapping[str, str | float] | None = None,
    orders: str | Mapping[str, float] | None = None,
    gas: bool = False,
    rigid: bool = False,
    temperature: Value = None,
    pressure: Value = None,
    k_at: Value = None,
    activation_energy: Value = None,
    kc: Value = None,
    kc_at: Value = None,
    heat_of_reaction: Value = None,
    fa0: Value = None,
    v0: Value = None,
    rows: str | Iterable[float] | None = None,
    rate_unit: str | None = None,
    ca0: Value = None,
    epsilon: Value = None,
    adiabatic: bool = False,
    cp: str | Mapping[str, str] | None = None,
    adiabatic_rise: Value = None,
) -> LawTable:
    """Make a rate table from a reaction with a power law, or from any function of X.

    Parameters
    ----------
    reaction : str or function
        Like "2A + B -> C" or "N2O4 <=> 2 NO2", which needs `k` and `feed`. Or a function that gives -r_A
        at a conversion, which takes only `rate_unit`, `rows`, `fa0`, `ca0`, `v0` and `epsilon`.
    rate_unit : str
        For a function: the unit of its rates, like "mol/L/s".
    ca0 : str or float
        For a function: the feed concentration of A, like "0.5 mol/L".
    epsilon : str or float
        For a function: the volume change at full conversion. Default 0.

    Returns
    -------
    RateTable
        With the `limiting` reactant, `epsilon` and the `equilibrium` conversion.

    Examples
    --------
    >>> tabulate("A -> B", k="2 1/min", feed="A=3 mol/L", rows=[0, 0.5]).values.round(9).tolist()
    [6.0, 3.0]
    """
    arguments = dict(locals())
    conversions = parse_option("rows", rows)
    flow = Feed.parse(fa0, ca0, v0, epsilon)
    conditions = {
        "temperature": parse_option("temperature", temperature),
        "pressure": parse_option("pressure", pressure),
        "k_at": parse_option("k_at", k_at),
        "kc_at": parse_option("kc_at", kc_at),
        "activation_energy": parse_option("activation_energy", activation_energy),
        "heat_of_reaction": parse_option("heat_of_reaction", heat_of_reaction),
        "adiabatic_rise": parse_option("adiabatic_rise", adiabatic_rise),
        "cp": _heat_capacities(cp),
    }
    is_gas = gas or rigid
    if callable(reaction):
        if (
            is_gas
            or adiabatic
            or any(value is not None for value in (k, feed, orders, kc, *conditions.values()))
        ):
            raise LevtoolError(
                "a function gives the rate by itself. "
                "It takes only `rate_unit`, `rows`, `fa0`, `ca0`, `v0` and `epsilon`."
            )
        unit = RateUnit.parse(rate_unit) if rate_unit else None
        return function_table(reaction, unit, flow, conversions)

    parsed = parse_reaction(str(reaction))
    if k is None or feed is None:
        raise LevtoolError(
            'a rate law needs its constant and its feed, like `k="0.5 1/min"` and `feed="A=2mol/L"`.'
        )
    if rate_unit or flow.ca0 or flow.epsilon is not None:
        raise LevtoolError(
            "`rate_unit`, `ca0` and `epsilon` follow from the reaction and its feed. Leave them out."
        )
    with error_context("`feed`"):
        amounts = feed_amounts(parse_pairs(feed, "A=1mol/L,B=2mol/L"), is_gas)
    law = StatedKinetics(
        reaction=parsed,
        feed=amounts,
        orders=_orders(orders),
        k=parse_option("k", k),
        kc=parse_option("kc", kc),
        gas=is_gas,
        rigid=rigid,
        adiabatic=adiabatic or adiabatic_rise is not None,
        **conditions,
    )
    table = law_table(law, flow, conversions)
    return replace(table, settings=_settings(arguments | {"rows": conversions}))


def _settings(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that were given, in the plain types that a problem file can hold."""
    return {
        name: _storable(value)
        for name, value in arguments.items()
        if value is not None and value is not False
    }


def _storable(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(name): _storable(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_storable(each) for each in value]
    if isinstance(value, Quantity):
        return value.written()
    if isinstance(value, float):
        return float(value)  # a numpy float is one too
    if isinstance(value, int):
        return value
    return str(value)


def _heat_capacities(given: str | Mapping[str, str] | None) -> dict[str, float] | None:
    if given is None:
        return None
    with error_context("`cp`"):
        pairs = parse_pairs(given, "A=75J/mol/K,B=110J/mol/K")
        return {species: heat_capacity(text) for species, text in pairs.items()}


def _orders(given: str | Mapping[str, float] | None) -> dict[str, float] | None:
    if given is None:
        return None
    with error_context("`orders`"):
        return {species: _order(text) for species, text in parse_pairs(given, "A=2,B=1").items()}


def _order(text: str) -> float:
    """From "2", "0.5" or "1/2"."""
    numerator, _, denominator = text.partition("/")
    order = fraction(numerator)
    if denominator:
        order /= positive(denominator).value
    if abs(order) > MAX_ORDER:
        raise LevtoolError(f"{text} is not an order from -{MAX_ORDER} to {MAX_ORDER}.")
    return order
