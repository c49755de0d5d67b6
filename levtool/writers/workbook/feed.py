"""The feed on Design, in formulas: the scale that it gives the curve, and what may be wrong with it."""

from levtool.curves.feed import AGREEMENT, EPSILON_AGREEMENT, FEED_KINDS
from levtool.curves.table import RATE
from levtool.formats import workbook as layout
from levtool.formats.law import settings_of
from levtool.reactors.basis import TIME
from levtool.reactors.design import Design
from levtool.units.quantity import Quantity
from levtool.writers.pages.typography import typeset
from levtool.writers.workbook.formulas import ABS, AND, IF, ISNUMBER, NOT, OR, TRIM, Formula, Term, lift
from levtool.writers.workbook.inputs import Data, Settings
from levtool.writers.workbook.sheets import Listing


def curve_scale(listing: Listing, design: Design, settings: Settings) -> Formula:
    """The curve's scale in the exported unit of size; 0 without the feed value that it needs."""
    exported, name = design.basis.curve.scale, _scaling_feed(design)
    if name is None:
        return lift(exported)
    factor = listing.add("Unit conversion", float(f"{exported / settings.cells[name].value:.15g}"))
    in_use = listing.add("Feed value in use", _in_use(design, settings, name))
    return IF(ISNUMBER(in_use), in_use * factor, 0)


def needs_levtool(design: Design, settings: Settings, data: Data) -> Formula:
    """Whether the feed is given in a way that levtool may read, but the formulas cannot.

    That is as text, such as 7.2 kmol/h, or by an empty cell that levtool fills in.
    """
    cells = settings.cells
    tests = [_is_text(cells["fa0"]), _is_text(cells["ca0"])]
    tests.append(AND(_is_text(cells["v0"]), cells["v0"].differs(layout.NO_FLOW)))
    tests += [NOT(ISNUMBER(cells["epsilon"])), NOT(ISNUMBER(cells["x_in"]))]
    needed = [_scaling_feed(design)]
    if design.basis.from_concentration:
        needed.append("ca0")
    for name in filter(None, needed):
        is_missing = NOT(ISNUMBER(_in_use(design, settings, name)))
        if data.recorded.keys() & FEED_KINDS.keys():
            tests.append(is_missing)
        else:
            other_two = [ISNUMBER(cells[other]) for other in FEED_KINDS if other != name]
            tests.append(AND(is_missing, *other_two))
    return OR(*tests)


def senseless_feeds(design: Design, settings: Settings, scale: Formula) -> list[tuple[Formula, str]]:
    """The tests for a feed that levtool refuses too, each with what the status then says."""
    cells = settings.cells
    makes_sense = AND(scale > 0, cells["epsilon"] > -1, cells["x_in"] >= 0)
    all_three = AND(*(ISNUMBER(cells[name]) for name in FEED_KINDS))
    flow = cells["ca0"] * cells["v0"] * _flow_factor(design)
    disagree = IF(all_three, ABS(flow - cells["fa0"]) > AGREEMENT * cells["fa0"], False)
    return [
        (NOT(makes_sense), "The feed needs numbers that make sense."),
        (disagree, "The three feed values disagree. Clear one."),
    ]


def other_feeds(design: Design, settings: Settings) -> list[tuple[Formula, str]]:
    """The tests for a feed that the table does not serve, each with what the status then says."""
    table, used = design.problem.table, design.basis.feed.ca0
    if settings_of(table) or not table.also_depends_on:
        return []  # levtool works a law out again at another feed
    own = table.feed.completed()
    fa0, ca0, v0, epsilon = (settings.cells[name] for name in ("fa0", "ca0", "v0", "epsilon"))
    faults = []
    if own.ca0 and used:
        measured = own.ca0.to(used.unit)
        from_flows = IF(AND(ISNUMBER(fa0), ISNUMBER(v0), v0 > 0), fa0 / v0 / _flow_factor(design), measured)
        moved = ABS(IF(ISNUMBER(ca0), ca0, from_flows) - measured) > AGREEMENT * measured
        faults.append((moved, f"Rates hold only at Cₐ₀ = {typeset(str(own.ca0))}"))
    if own.epsilon is not None:
        moved = IF(ISNUMBER(epsilon), ABS(epsilon - own.epsilon) > EPSILON_AGREEMENT, False)
        faults.append((moved, f"Rates hold only at ε = {own.epsilon:g}"))
    return faults


def feed_warning(design: Design, settings: Settings, data: Data) -> Term:
    """A table in X holds only for the C_A0 and ε that it records."""
    moved = []
    for name in ("ca0", "epsilon"):
        cell, recorded = settings.cells[name], data.recorded.get(name)
        if recorded and cell.value is not None and not design.basis.from_concentration:
            change = ABS(cell * _recorded_factor(design, name) - recorded)
            moved.append(change > AGREEMENT * ABS(recorded) + 1e-9)
    if not moved:
        return ""
    return IF(OR(*moved), "The rates were measured at another feed concentration or ε.", "")


def _is_text(cell: Formula) -> Formula:
    return AND(NOT(ISNUMBER(cell)), TRIM(cell).differs(""))


def _in_use(design: Design, settings: Settings, name: str) -> Formula:
    """A feed value, or "". An empty F_A0 is C_A0 v0, if the export settled the units of all three."""
    cell, feed = settings.cells[name], design.basis.feed
    implied: Term = ""
    if name == "fa0" and feed.ca0 and feed.v0:
        ca0, v0 = settings.cells["ca0"], settings.cells["v0"]
        implied = IF(AND(ISNUMBER(ca0), ISNUMBER(v0), v0 > 0), ca0 * v0 * _flow_factor(design), "")
    return IF(ISNUMBER(cell), cell, implied)


def _scaling_feed(design: Design) -> str | None:
    """The feed value that every size is proportional to."""
    table = design.problem.table
    if design.basis.measure is TIME:
        return "ca0" if table.quantity == RATE else None
    return "fa0" if design.basis.feed.fa0 and (table.quantity == RATE or table.feed.completed().fa0) else None


def _flow_factor(design: Design) -> float:
    feed = design.basis.feed
    if feed.fa0 and feed.ca0 and feed.v0:
        return (Quantity(1, feed.ca0.unit) * Quantity(1, feed.v0.unit)).to(feed.fa0.unit)
    return 1.0


def _recorded_factor(design: Design, name: str) -> float:
    own, used = design.problem.table.feed.ca0, design.basis.feed.ca0
    alike = own and used and own.unit and used.unit and own.unit.dimension == used.unit.dimension
    return Quantity(1, used.unit).to(own.unit) if name == "ca0" and own and used and alike else 1.0
