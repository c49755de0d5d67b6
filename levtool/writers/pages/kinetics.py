"""Laboratory runs, rate laws, unsteady tanks and tracer tests, set out for a reader."""

from collections.abc import Iterator

from levtool.curves.table import titled
from levtool.kinetics.rate_law import LawTable
from levtool.kinetics.stoichiometry import Stoichiometry
from levtool.lab.rates import LabTable
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import with_unit
from levtool.vessels.residence import ResidenceTimes
from levtool.vessels.transient import MODES, Transient
from levtool.writers.pages import Facts, Heading, Notes, Part, Table
from levtool.writers.pages.laws import law_as_shown
from levtool.writers.pages.tables import numbers


def law_page(table: LawTable) -> Iterator[Part]:
    basis = None
    if table.limiting is not None:
        basis = f"{table.limiting}, the limiting reactant"
    facts = {
        "Reaction": table.reaction,
        "Rate law": law_as_shown(table),
        "Units": table.law_units,
        "Basis": basis,
        "Feed": table.caption(),
        "Heat": _heat_text(table),
    }
    yield Facts(facts)
    columns = table.columns()
    stoichiometry, ca0 = table.stoichiometry, table.feed.ca0
    mixture = table.mixture
    if mixture and stoichiometry and ca0 and ca0.unit and table.x is not None:
        amount = "unit mass" if ca0.unit.kind == "density" else "mole"
        yield Heading(f"Stoichiometric table, for each {amount} of the basis fed")
        yield _stoichiometric_table(stoichiometry, mixture.adiabatic and mixture.gas and not mixture.rigid)
        delta, epsilon = figures(stoichiometry.delta), figures(stoichiometry.epsilon)
        yield f"delta = {delta}, epsilon = {epsilon}, C_A0 = {ca0}"
        temperature = mixture.adiabatic_line(table.x)
        if temperature is not None:
            columns["T (K)"] = temperature
        for name, concentration in mixture.concentrations(table.x, temperature).items():
            columns[titled(f"C_{name}", ca0.unit)] = concentration / ca0.unit.si
    yield from numbers(columns, 16, 4)
    yield Notes(table.notes)


def _heat_text(table: LawTable) -> str | None:
    if table.temperature is None:
        return None
    kelvin = with_unit(table.temperature, "K", 5)
    if table.adiabatic:
        return f"adiabatic, from a feed at {kelvin}"
    return f"isothermal, at {kelvin}"


def _stoichiometric_table(stoichiometry: Stoichiometry, follows_temperature: bool) -> Table:
    expansion = ""
    if stoichiometry.epsilon:
        expansion = f"/({_linear_in_x(1, stoichiometry.epsilon)})"
    if follows_temperature:
        expansion += " T0/T"
    rows = []
    for species in stoichiometry.species:
        change = f"{species.change:+.4g} X" if species.change else "0"
        remaining = _linear_in_x(species.theta, species.change)
        rows.append(
            [species.name, figures(species.theta), change, remaining, f"C_A0 ({remaining}){expansion}"]
        )
    return Table(["Species", "Theta", "Change", "Remaining", "Concentration"], rows, "lrrll")


def _linear_in_x(constant: float, slope: float) -> str:
    """A straight line in X as text: "2 - 0.5 X", "1 + X", "3 X" or "4"."""
    if not slope:
        return figures(constant)
    term = f"{figures(abs(slope))} X".removeprefix("1 ")
    if not constant:
        return term
    sign = "+" if slope > 0 else "-"
    return f"{figures(constant)} {sign} {term}"


def lab_page(table: LabTable) -> Iterator[Part]:
    yield Facts({"Runs": table.origin.name, "Feed": table.caption()})
    yield from numbers(table.columns(), count=4)
    fit = table.fit
    if fit is not None:
        yield Heading("Fit of -rA = k C_A^n")
        rows = [
            ["n", figures(fit.order), _interval(fit.order_low, fit.order_high), ""],
            ["k", figures(fit.k), _interval(fit.k_low, fit.k_high), fit.k_unit or ""],
        ]
        yield Table(["", "Value", "95% interval", "Unit"], rows, "lrrl")
    yield Notes(table.notes)


def _interval(low: float | None, high: float | None) -> str:
    if low is None or high is None:
        return ""
    return f"{figures(low)} to {figures(high)}"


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
    yield Facts(
        {
            "Mean residence time": with_unit(times.mean, times.unit),
            "Variance": with_unit(times.variance, times.unit_to_power(2)),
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
