"""What a stored rate law is: the arguments of `tabulate`, as they were typed."""

import zlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from levtool.curves.feed import Feed, differ
from levtool.curves.table import RateTable
from levtool.errors import error_context
from levtool.options import OPTIONS
from levtool.units.quantity import Quantity, parse_quantity

if TYPE_CHECKING:
    from levtool.kinetics.fitted import FitSummary

SECTION = "tabulate"  # of a problem file
FLOWS = ("fa0", "v0")


def settings_of(table: RateTable) -> dict[str, Any]:
    """The arguments from which `tabulate` makes this table again. Any other table has none."""
    typed: Mapping[str, Any] = getattr(table, "settings", None) or {}
    if not isinstance(typed.get("reaction"), str):
        return {}
    return {name: value for name, value in typed.items() if value is not None and value is not False}


def fit_summary_of(table: RateTable) -> "FitSummary | None":
    """What is known of the errors of the table's law, if that was fitted to laboratory runs."""
    return getattr(table, "fit_summary", None)


def is_gas(settings: Mapping[str, Any]) -> bool:
    return bool(settings.get("gas") or settings.get("rigid"))


def amounts_in(feed: Any) -> dict[str, Quantity]:
    """What a `feed`, as it is typed, gives of each species."""
    from levtool.kinetics.reaction import parse_pairs  # here, so that a table loads no kinetics
    from levtool.kinetics.stoichiometry import amount_of

    with error_context("`feed`"):
        return {name: amount_of(text) for name, text in parse_pairs(feed, "A=1mol/L,B=2mol/L").items()}


def is_fed_as_flows(feed: Any) -> bool:
    """Whether a `feed` is in molar flows, and so states its own F_A0."""
    if feed is None:
        return False
    return any(amount.unit and amount.unit.kind == "molar flow" for amount in amounts_in(feed).values())


def with_flow_of(table: RateTable, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings with the table's flow, if it was given another one after it was made."""
    typed = Feed.parse(fa0=settings.get("fa0"), v0=settings.get("v0")).stated()
    flows = table.feed.flows()
    is_as_typed = typed.keys() == flows.keys() and not any(
        differ(typed[name], flows[name], tolerance=1e-12) for name in flows
    )
    fed_as_flows = not typed and "fa0" in flows and _is_in_feed(flows["fa0"].written(), settings)
    if is_as_typed or fed_as_flows:
        return dict(settings)
    others = {name: value for name, value in settings.items() if name not in FLOWS}
    return others | {name: value.written() for name, value in flows.items()}


def _is_in_feed(flow: str, settings: Mapping[str, Any]) -> bool:
    return f"={flow}".replace(" ", "") in as_text(settings.get("feed", "")).replace(" ", "")


def as_text(value: Any) -> str:
    """A setting as one would type it after its flag.

    >>> as_text({"A": "1 mol/L", "B": 2}), as_text([0, 0.5])
    ('A=1 mol/L, B=2', '0, 0.5')
    """
    if isinstance(value, Mapping):
        return ", ".join(f"{name}={each}" for name, each in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return str(value)


def in_unit_of(value: Quantity, other: Quantity) -> str:
    """The value as text, in the other's unit if it is of the same kind."""
    if value.unit and other.unit and value.unit.dimension == other.unit.dimension:
        value = Quantity(value.to(other.unit), other.unit)
    return value.written()


def rows_checksum(table: RateTable) -> float:
    """A sum that any edit of a row, or of what is stated above the rows, changes.

    Their order and a spreadsheet's 15 figures do not. Workbooks store it, so the formula must stay as it is.
    """
    numbers = [value.value for value in table.feed.stated().values()]
    numbers += [table.temperature or 0, table.rate_unit.whole.si if table.rate_unit else 0]
    stated = [
        table.reaction,
        table.basis,
        table.adiabatic,
        table.rigid,
        *(f"{each + 0.0:.9g}" for each in numbers),
    ]
    of_statements = zlib.crc32(" ".join(map(str, stated)).encode()) / 2**20
    x = table.x if table.x is not None else np.zeros_like(table.values)
    positive_logs = 1 + np.log(np.maximum(table.values, 1e-100) / 1e-100)
    return float(np.sum((1 + x) * positive_logs + x**2)) + of_statements


def meaning_of(name: str) -> str:
    """What a setting is, for someone who edits it."""
    if name in _MEANINGS:
        return _MEANINGS[name]
    return OPTIONS[name].help.replace("`", "") if name in OPTIONS else ""


_MEANINGS = {
    "reaction": "The reaction. The law gives the rate at which its first reactant disappears.",
    "law": "An expression, or the name of a law.",
    "set": "The law's constants, in the units stated above.",
    "k": "The rate constant, for the first reactant.",
    "rate_unit": "The unit of the law's value.",
    "feed": "Concentrations, or for a gas proportions or molar flows.",
    "temperature": "The feed's temperature.",
    "pressure": "The total pressure at the inlet. A typed law's partial pressures are in its unit.",
    "activation_energy": "E, in Arrhenius's equation.",
    "fa0": "The molar feed rate of the limiting reactant.",
    "v0": "The volumetric feed rate.",
}


def units_of(table: RateTable) -> list[str]:
    """Sentences that say which units the law's numbers are in."""
    settings = settings_of(table)
    if "law" not in settings or "k" in settings:
        return [f"Each constant carries its own unit. Rates are in {table.unit}."]
    lines = [f"In the law and its constants, the rate is in {table.unit} and T is in K."]
    if table.rate_unit and table.rate_unit.basis.kind == "volume":
        unit = table.rate_unit.amount / table.rate_unit.basis
        lines.append(f"Concentrations are in {unit}, after rate_unit.")
    elif table.feed.ca0:
        lines.append(f"Concentrations are in {table.feed.ca0.unit}, after the feed.")
    if "pressure" in settings:
        lines.append(f"Partial pressures are in {parse_quantity(settings['pressure']).unit}, after pressure.")
    lines.append("If you change one of those units, change the constants to suit.")
    return lines
