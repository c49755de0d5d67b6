"""Laboratory runs, rate laws, unsteady tanks and tracer tests, set out for a reader."""

from collections.abc import Iterator

from levtool.curves.table import titled
from levtool.kinetics.rate_law import LawTable
from levtool.lab.rates import LabTable
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import with_unit
from levtool.vessels.residence import ResidenceTimes
from levtool.vessels.transient import MODES, Transient
from levtool.writers.pages import Facts, Heading, Notes, Part, Table
from levtool.writers.pages.tables import numbers


def law_page(table: LawTable) -> Iterator[Part]:
    yield Facts(
        {
            "Reaction": table.reaction,
            "Rate law": table.law,
            "Basis": table.limiting and f"{table.limiting}, the limiting reactant",
            "Feed": table.caption(),
        }
    )
    columns = table.columns()
    if (balance := table.stoichiometry) and table.x is not None and (ca0 := table.feed.ca0) and ca0.unit:
        expansion = f"/(1 {'+' if balance.epsilon > 0 else '-'} {figures(abs(balance.epsilon))} X)".replace(
            " 1 X", " X"
        ) * bool(balance.epsilon)
        rows = [
            [
                each.name,
                figures(each.theta),
                f"{each.change:+.4g} X" if each.change else "0",
                each.remaining(),
                f"C_A0 ({each.remaining()}){expansion}",
            ]
            for each in balance.species
        ]
        yield Heading("Stoichiometric table, for each mole of the basis fed")
        yield Table(["Species", "Theta", "Change", "Remaining", "Concentration"], rows, "lrrll")
        yield f"delta = {figures(balance.delta)}, epsilon = {figures(balance.epsilon)}, C_A0 = {ca0}"
        columns |= {
            titled(f"C_{name}", ca0.unit): values / ca0.unit.si
            for name, values in balance.concentrations(table.x).items()
        }
    yield from numbers(columns, 16, 4)
    yield Notes(table.notes)


def lab_page(table: LabTable) -> Iterator[Part]:
    yield Facts({"Runs": table.origin.name, "Feed": table.caption()})
    yield from numbers(table.columns(), count=4)
    if fit := table.fit:
        yield Heading("Fit of -rA = k C_A^n")
        rows = [
            [
                name,
                figures(value),
                "" if low is None or high is None else f"{figures(low)} to {figures(high)}",
                unit or "",
            ]
            for name, value, low, high, unit in (
                ("n", fit.order, fit.order_low, fit.order_high, ""),
                ("k", fit.k, fit.k_low, fit.k_high, fit.k_unit),
            )
        ]
        yield Table(["", "Value", "95% interval", "Unit"], rows, "lrrl")
    yield Notes(table.notes)


def transient_page(run: Transient) -> Iterator[Part]:
    units = run.units
    end = (
        f"C_A = {with_unit(run.ca[-1], units['ca'])}, volume {with_unit(run.volume[-1], units['volume'])}, "
        f"conversion {conversion_text(run.conversion[-1])}"
    )
    facts: dict[str, str | None] = {
        "Run": MODES[run.mode],
        f"After {with_unit(run.time[-1], units['time'])}": end,
    }
    if run.steady_ca is not None:
        facts["Steady state"] = (
            f"C_A = {with_unit(run.steady_ca, units['ca'])}, "
            f"X = {conversion_text(run.steady_conversion or 0)}"
        )
        facts["99% of the way"] = f"after {with_unit(run.time_to_99 or 0, units['time'])}"
    yield Facts(facts)
    yield from numbers(run.columns(), 11, 4)
    yield Notes(run.notes)


def residence_page(times: ResidenceTimes) -> Iterator[Part]:
    squared = times.time_unit and times.time_unit**2
    yield Facts(
        {
            "Mean residence time": with_unit(times.mean, times.unit),
            "Variance": with_unit(times.variance, squared),
            "Equivalent tanks": figures(times.tanks, 3),
        }
    )
    if times.conversion is not None:
        vessels = {
            "This vessel (segregation model)": times.conversion,
            "Ideal CSTR": times.cstr,
            "Ideal PFR": times.pfr,
        }
        yield Table(
            ["With this mean time", "Conversion"],
            [[name, conversion_text(x or 0)] for name, x in vessels.items()],
            "lr",
        )
    yield from numbers(times.columns(), 21, 4)
    yield Notes(times.notes)
