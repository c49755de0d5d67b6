"""Random sequences of edits to the method and the stages: a real engine must agree with levtool on each."""

import numpy as np
import pytest
from live_workbooks import ENGINES, SWEEP, THE_BOOKS, Export, in_ironcalc, typed_over
from pytest import approx

import levtool

from support import BOOK, table

pytestmark = pytest.mark.xdist_group("live workbooks")

FEED = {"fa0": "2 mol/s", "ca0": "2 M", "epsilon": 0.5}
# Each table, with its options and a size that converts about half of the feed.
TABLES = {
    "the book's": (BOOK, FEED, 150),
    "uneven": ("isomerisation.csv", FEED, 4),
    "a peak": ("plateau.csv", {"fa0": "300 mol/min"}, 40),
    "zero at both ends": (table(lambda x: x * (1 - x), [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1]), {"fa0": 1}, 2),
    "diving": (table(lambda x: (0.81 - x) * np.exp(x), [0.04, 0.3, 0.6, 0.72, 0.78]), {"fa0": 1}, 0.7),
    "a bed": ("catalyst_bed.csv", {}, 8),
    "a batch": (table(lambda x: (1 - x) ** 2), {"ca0": "1 M", "epsilon": 0.5}, 0.8),
}
# These can be typed over the book's table. `make sweep` exports each of them, and the others too.
RATES_OF_A_FLOW = ["the book's", "uneven", "a peak", "zero at both ends", "diving"]
UNITS = {"volume": ["L", "m³", "m3"], "mass": ["kg", "g"], "time": ["s", "h"]}


def random_edit(rng, design, size):
    """One thing that a user might do next."""
    kinds = ["batch"] if design.stages[0].kind == "batch" else ["CSTR", "PFR"]
    stage = int(rng.integers(1, 5))
    target = float(rng.choice([round(0.2 * stage, 1), 0.2 * stage - rng.uniform(0, 0.15)]))
    choices = [
        {"Rule": rng.choice(["auto", "trapezoid", "simpson"])},
        {"Rule": rng.choice(["trapezoid", "simpson"]), "Points": None},
        {"Points": int(rng.integers(3, 22))},
        {"Interpolation": rng.choice(["default", "auto", "linear", "linear-rate"])},
        {"Unit of the sizes": rng.choice(UNITS[design.basis.measure.kind])},
        {"Extrapolate": "yes"},
        {("Reactor", stage): rng.choice(kinds), ("Target X", stage): target, ("Given size", stage): None},
    ]
    given = {("Target X", stage): None, ("Given size", stage): size * rng.uniform(0.05, 0.9)}
    choices += 3 * [given | {("Reactor", stage): rng.choice(kinds)}]
    edit = choices[rng.integers(len(choices))]
    return {cell: str(value) if isinstance(value, np.str_) else value for cell, value in edit.items()}


def edited_workbooks(name, seed, count):
    """The workbook after each few edits of one random sequence."""
    source, options, size = TABLES[name]
    stages = "batch:0.3 batch:0.5" if name == "a batch" else "cstr:0.2 pfr:0.4"
    if SWEEP:
        export, edits = Export(source, stages, **options), {}
    else:
        export, edits = THE_BOOKS, typed_over(THE_BOOKS, source, stages, {"fa0": options["fa0"]})
    rng = np.random.default_rng(seed)
    for _ in range(count):
        for _ in range(3):
            edits |= random_edit(rng, export.design, size)
        yield export.edited(edits)


def shown(workbook, title):
    """A result column's cells, for the rows that are in use."""
    return [workbook[title, k] for k in range(1, 6) if workbook["Reactor", k]]


def assert_agrees(edited, workbook):
    """Returns whether levtool could size it."""
    assert not workbook.errors(), edited.cells
    try:
        design = edited.sized()
    except levtool.LevtoolError:
        assert workbook["Total_Size"] == "n/a", edited.cells
        return False
    stages = design.stages
    assert shown(workbook, "X out") == approx([stage.x_out for stage in stages], rel=1e-4, abs=1e-7), (
        edited.cells
    )
    sizes = shown(workbook, design.basis.measure.name)
    assert sizes == approx([stage.size for stage in stages], rel=1e-4, abs=1e-6 * design.total), edited.cells
    assert workbook["Total_Size"] == approx(design.total, rel=1e-4), edited.cells
    for stage, status in zip(stages, shown(workbook, "Status"), strict=True):
        assert status.startswith("Live"), edited.cells
        if len(stage.steady_states or ()) > 1:
            assert "several" in status, edited.cells
    for rule, solved in design.by_hand.items():
        for stage, cell in zip(solved, shown(workbook, rule.capitalize()), strict=True):
            if stage.by_size:
                assert float(cell.removeprefix("X ")) == approx(stage.x_out, abs=6e-5), edited.cells
            else:
                assert cell == approx(stage.size, rel=1e-4, abs=1e-6 * design.total), edited.cells
    return True


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", TABLES if SWEEP else RATES_OF_A_FLOW)
def test_random_sequences_of_edits(engine, name):
    seed = 2 * list(TABLES).index(name) + (engine is in_ironcalc)
    workbooks = list(edited_workbooks(name, seed, 3))
    sized = [assert_agrees(*pair) for pair in zip(workbooks, engine(workbooks), strict=True)]
    assert any(sized)
