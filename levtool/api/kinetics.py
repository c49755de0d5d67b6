"""Rate tables from rate laws."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from levtool.api.arguments import documented
from levtool.curves.feed import Feed
from levtool.errors import LevtoolError, error_context
from levtool.kinetics.function_table import function_table
from levtool.kinetics.named_laws import law_name
from levtool.kinetics.rate_law import LawTable, law_table
from levtool.kinetics.reaction import parse_pairs, parse_reaction
from levtool.kinetics.stated import StatedKinetics
from levtool.kinetics.stoichiometry import feed_amounts
from levtool.limits import require_few
from levtool.options import parse_option
from levtool.options.laws import heat_capacity
from levtool.options.option import Value
from levtool.units.numbers import fraction
from levtool.units.quantity import Quantity, RateUnit, parse_quantity, positive

MAX_ORDER = 10
_WITH_T = "Write the law out with T in it, like k0*exp(-E/(8.314*T))*CA."
_POWER_LAW_ONLY = {
    "k": 'Give its constants as plain numbers, like `set="k=0.5"`.',
    "kc": 'Give its constants as plain numbers, like `set="Kc=4"`.',
    "orders": 'Write the orders in the law, or for "power" give them like `set="n_A=2"`.',
    "k_at": _WITH_T,
    "kc_at": _WITH_T,
    "activation_energy": _WITH_T,
}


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
    law: str | None = None,
    set: str | Iterable[str] | Mapping[str, str | float] | None = None,
    adiabatic: bool = False,
    cp: str | Mapping[str, str] | None = None,
    adiabatic_rise: Value = None,
) -> LawTable:
    """Make a rate table from a reaction with a rate law, or from any function of X.

    Parameters
    ----------
    reaction : str or function
        Like "2A + B -> C" or "N2O4 <=> 2 NO2", which needs `feed`, and `k` or `law`. Or a function that
        gives -r_A at a conversion, which takes only `rate_unit`, `rows`, `fa0`, `ca0`, `v0`
        and `epsilon`.
    rate_unit : str
        For `law` or a function: the unit of its rates, like "mol/L/s".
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
    if conversions is not None:
        require_few("rows", len(conversions), "the rate law's table")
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
            or any(value is not None for value in (k, law, set, feed, orders, kc, *conditions.values()))
        ):
            raise LevtoolError(
                "a function gives the rate by itself. "
                "It takes only `rate_unit`, `rows`, `fa0`, `ca0`, `v0` and `epsilon`."
            )
        return function_table(reaction, _rate_unit(rate_unit), flow, conversions)

    parsed = parse_reaction(str(reaction))
    _require_one_law(arguments)
    if flow.ca0 or flow.epsilon is not None:
        raise LevtoolError("`ca0` and `epsilon` follow from the reaction and its feed. Leave them out.")
    with error_context("`feed`"):
        amounts = feed_amounts(parse_pairs(feed or {}, "A=1mol/L,B=2mol/L"), is_gas)
    constants = parse_option("set", set)
    stated = StatedKinetics(
        reaction=parsed,
        feed=amounts,
        orders=_orders(orders),
        k=parse_option("k", k),
        kc=parse_option("kc", kc),
        gas=is_gas,
        rigid=rigid,
        law=None if law is None else str(law),
        constants=constants or {},
        rate_unit=_rate_unit(rate_unit),
        pressure_unit=None if pressure is None else parse_quantity(pressure).unit,
        adiabatic=adiabatic or adiabatic_rise is not None,
        **conditions,
    )
    table = law_table(stated, flow, conversions)
    return replace(table, settings=_settings(arguments | {"rows": conversions, "set": constants or None}))


def _require_one_law(arguments: Mapping[str, Any]) -> None:
    """A power law has `k` with its unit. Any other has `law`, `set` and `rate_unit`. They do not mix."""
    law, k = arguments["law"], arguments["k"]
    if arguments["feed"] is None or (law is None and k is None):
        raise LevtoolError(
            'a rate law needs its constant and its feed, like `k="0.5 1/min"` and `feed="A=2mol/L"`. '
            "For any but a power law, give `law` in place of `k`."
        )
    if k is not None and (law is None or law_name(str(law)) in ("power", "reversible")):
        if arguments["set"]:
            raise LevtoolError("`set` gives the constants of a `law`, and cannot be used with `k`.")
        if arguments["rate_unit"]:
            raise LevtoolError("`rate_unit` follows from the unit of `k` and from the feed. Leave it out.")
        if law is not None and law_name(str(law)) == "reversible" and arguments["kc"] is None:
            raise LevtoolError('a reversible law with `k` needs `kc`, and the arrow "<=>".')
        return
    for name, remedy in _POWER_LAW_ONLY.items():
        if arguments[name] is not None:
            raise LevtoolError(f"`{name}` cannot be used with this `law`. {remedy}")


def _rate_unit(given: str | None) -> RateUnit | None:
    if not given:
        return None
    with error_context("`rate_unit`"):
        return RateUnit.parse(str(given))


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
