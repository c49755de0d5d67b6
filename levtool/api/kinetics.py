"""Rate tables from laboratory runs, and from rate laws."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Unpack

from levtool.api.loading import load_grids
from levtool.api.options import RunOptions, Source, Value, require_known
from levtool.curves.feed import FEED_SYMBOLS, Feed
from levtool.errors import LevtoolError, error_context, unknown
from levtool.kinetics.rate_law import Law, LawTable, function_table, law_table
from levtool.kinetics.reaction import parse_pairs, parse_reaction
from levtool.kinetics.stoichiometry import feed_amounts
from levtool.lab.rates import LabTable, from_integral_runs, from_tank_runs
from levtool.lab.runs import Conditions, runs_of
from levtool.reactors.problem import parse_conversion
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.measurements import lab_runs
from levtool.units.numbers import fraction, split_number
from levtool.units.quantity import RateUnit, parse_quantity, positive

_REACTORS = {"batch": "batch", "cstr": "cstr", "mfr": "cstr", "pfr": "pfr", "pbr": "pfr"}


def rates(
    runs: Source,
    reactor: str,
    *,
    volume: Value = None,
    signal_start: Value = None,
    signal_end: Value = None,
    **options: Unpack[RunOptions],
) -> LabTable:
    """A rate table from the runs of a "batch", "cstr" or "pfr", with its errors and a fit of k C_A^n.

    `volume` is the laboratory reactor's, or its catalyst mass. For readings that are linear in the
    concentration, `signal_start` and `signal_end` are their values at no and at full conversion.

    >>> run = {"t (min)": [0, 1, 2, 3, 4], "CA (mol/L)": [1, 1 / 2, 1 / 3, 1 / 4, 1 / 5]}
    >>> round(rates(run, "batch").fit.order, 3)
    2.0
    """
    require_known(options, RunOptions)
    if (kind := _REACTORS.get(reactor.strip().lower())) is None:
        with error_context("--reactor"):
            raise unknown("a laboratory reactor", reactor, _REACTORS)
    grids, inputs = load_grids(runs)
    measured = lab_runs(grids, Hints.of(options), kind == "batch", signal_end is not None)
    with error_context("--volume"):
        size = None if volume is None else positive(volume, "volume", "mass")
    with error_context("--signal-start and --signal-end"):
        start, end = (
            None if value is None else split_number(value)[0] for value in (signal_start, signal_end)
        )
    feed = Feed.parse(options.get("fa0"), options.get("ca0"), options.get("v0"), options.get("epsilon")).over(
        measured.feed
    )
    stated = {name: value for name, value in measured.feed.stated().items() if options.get(name) is None}
    notes = [f"From the file: {FEED_SYMBOLS[name]} = {value}." for name, value in stated.items()]
    # A flag overrides a column of the same quantity.
    columns = {name: column for name, column in measured.columns.items() if options.get(name) is None}
    with error_context(measured.origin.name):
        prepared = runs_of(columns, Conditions(feed.completed(), size, start, end), kind)
        table = (
            from_tank_runs(prepared, measured.origin)
            if kind == "cstr"
            else from_integral_runs(prepared, measured.origin, kind == "batch")
        )
    return replace(table, notes=(*measured.notes, *notes, *table.notes), inputs=inputs)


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
) -> LawTable:
    """A rate table from a reaction with a power law, or from any function of X that gives -r_A.

    `k` is for the disappearance of the first reactant written. A function takes only `rate_unit`, `rows`
    and the feed values `fa0`, `ca0`, `v0` and `epsilon`.

    >>> tabulate("A -> B", k="2 1/min", feed="A=3 mol/L", rows=[0, 0.5]).values.round(9).tolist()
    [6.0, 3.0]
    """
    with error_context("--rows"):
        chosen = (
            None
            if rows is None
            else list(
                map(parse_conversion, rows.replace(";", ",").split(",") if isinstance(rows, str) else rows)
            )
        )
    flow = Feed.parse(fa0, ca0, v0, epsilon)
    conditions = {
        "temperature": _si("temperature", temperature, "temperature"),
        "pressure": _si("pressure", pressure, "pressure"),
        "k_at": _si("k-at", k_at, "temperature"),
        "kc_at": _si("kc-at", kc_at, "temperature"),
        "activation_energy": _si("activation-energy", activation_energy, "energy per mole"),
        "heat_of_reaction": _si("heat-of-reaction", heat_of_reaction, "energy per mole"),
    }
    if callable(reaction):
        if gas or rigid or any(value is not None for value in (k, feed, orders, kc, *conditions.values())):
            raise LevtoolError(
                "a function gives the rate by itself. "
                "It takes only rate_unit, rows, fa0, ca0, v0 and epsilon."
            )
        return function_table(reaction, RateUnit.parse(rate_unit) if rate_unit else None, flow, chosen)
    parsed = parse_reaction(str(reaction))
    if k is None or feed is None:
        raise LevtoolError(
            'a rate law needs its constant and its feed, like --k "0.5 1/min" --feed A=2mol/L.'
        )
    if rate_unit or flow.ca0 or flow.epsilon is not None:
        raise LevtoolError(
            "rate_unit, ca0 and epsilon follow from the reaction and its feed. Leave them out."
        )
    with error_context("--feed"):
        amounts = feed_amounts(parse_pairs(feed, "A=1mol/L,B=2mol/L"), gas or rigid)
    with error_context("--orders"):
        powers = (
            None
            if orders is None
            else {name: _order(value) for name, value in parse_pairs(orders, "A=2,B=1").items()}
        )
    with error_context("--k"):
        constant = positive(k)
    with error_context("--kc"):
        equilibrium = None if kc is None else positive(kc)
    return law_table(
        Law(parsed, constant, amounts, powers, gas or rigid, rigid, kc=equilibrium, **conditions),
        flow,
        chosen,
    )


def _si(flag: str, given: Value, kind: str) -> float | None:
    with error_context(f"--{flag}"):
        return (
            None
            if given is None
            else (parse_quantity if "energy" in kind else positive)(given, kind, bare=False).si
        )


def _order(text: str) -> float:
    above, _, below = text.partition("/")
    order = fraction(above) / (positive(below).value if below else 1)
    if abs(order) > 10:
        raise LevtoolError(f"{text} is not an order from -10 to 10.")
    return order
