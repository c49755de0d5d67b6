"""The edits that a workbook must follow or refuse, and the exports that its tests share."""

import io

import numpy as np
from live_workbooks import SWEEP, THE_BOOKS, Export, typed_over

import levtool

from support import BOOK, BOOK_STAGES, SECOND, table

FEED = {"fa0": "2 mol/s"}
ZERO_AT_BOTH_ENDS = table(lambda x: x * (1 - x), [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1])
EQUILIBRIUM = table(lambda x: (1 - x / 0.8) * (1 + x), [0, 0.2, 0.4, 0.6, 0.8])
DIVING = table(lambda x: (0.81 - x) * np.exp(x), [0, 0.3, 0.6, 0.72, 0.78])
NEW_ROW = {("Data_X", 6): 0.5, ("Data_Rate", 6): 0.007}
MOVED = {"F_A0": 3, "Stage1_X": 0.15, "Stage2_X": 0.75, ("Data_Rate", 3): 0.0075, **NEW_ROW}


def rows_of(law):
    """The table that a law is saved as. Unlike the law itself, it is live in a workbook."""
    text = io.StringIO()
    levtool.save(law, text, format="csv")
    return levtool.read(io.StringIO(text.getvalue()))


REVERSIBLE = rows_of(
    levtool.tabulate("A <=> B", k="0.1 1/min", kc=4, feed="A=2 mol/L", rows=[0, 0.2, 0.4, 0.6, 0.8])
)
# The table, stages and options of the export, and the edits to it.
LIVE = {
    "auto": (BOOK, BOOK_STAGES, FEED, MOVED),
    "trapezoid": (BOOK, BOOK_STAGES, FEED | {"rule": "trapezoid"}, MOVED),
    "simpson": (BOOK, BOOK_STAGES, FEED | {"rule": "simpson", "unit": "m3"}, MOVED),
    "simpson in runs": (
        table(np.exp, [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9]),
        "pfr:0.2 pfr:0.9",
        FEED | {"rule": "simpson"},
        {"Stage1_X": 0.5},
    ),
    "simpson with points": (
        BOOK,
        BOOK_STAGES,
        FEED | {"rule": "simpson", "points": 6, "interp": "auto"},
        MOVED,
    ),
    "trapezoid with points": (
        BOOK,
        "pfr:0.8",
        FEED | {"rule": "trapezoid", "points": 3, "interp": "linear-rate"},
        NEW_ROW,
    ),
    "straight lines": (BOOK, BOOK_STAGES, FEED | {"interp": "linear"}, MOVED),
    "a replicate": (
        BOOK,
        BOOK_STAGES,
        FEED,
        {("Data_X", 7): 0.6, ("Data_Rate", 7): 0.004, ("Data_Rate", 2): None},
    ),
    "a new stage": (
        BOOK,
        "cstr:0.3",
        FEED,
        {("Reactor", 3): "PFR", ("Target X", 3): 0.8, "X at the inlet": 0.1},
    ),
    "a stage removed": (BOOK, BOOK_STAGES, FEED, {("Reactor", 2): None, ("Target X", 2): None}),
    "two rows, then three": (
        {"X": [0, 0.8], "-rA": [1, 0.1]},
        "pfr:0.7",
        {"fa0": 1},
        {("Data_X", 3): 0.3, ("Data_Rate", 3): 0.7},
    ),
    "high conversion": (
        table(lambda x: (1 - x) ** 2.5 / (1 + x), [0, 0.5, 0.9999]),
        "pfr:0.9",
        FEED,
        {"Stage1_X": 0.9995},
    ),
    "a peak": ("plateau.csv", "pfr:0.5 cstr:0.7", FEED, {"Stage1_X": 0.85, "Stage2_X": 0.9}),
    "extrapolated": (SECOND, "pfr:0.5", FEED, {"Extrapolate": "yes", "Stage1_X": 0.99}),
    "from a zero rate": (
        ZERO_AT_BOTH_ENDS,
        "cstr:0.05 pfr:0.8",
        FEED,
        {"Stage1_X": 0.001, "Stage2_X": 0.999},
    ),
    "zero rates by hand": (
        ZERO_AT_BOTH_ENDS,
        "cstr:0.05 pfr:0.8",
        FEED | {"rule": "simpson"},
        {"Stage2_X": 0.97},
    ),
    "equilibrium": (EQUILIBRIUM, "pfr:0.5", FEED, {"Stage1_X": 0.7999}),
    "rows that come to dive": (
        BOOK,
        "cstr:0.5 pfr:0.8",
        FEED,
        {("Data_X", 6): 0.85, ("Data_Rate", 6): 0.0001, "Stage2_X": 0.849},
    ),
    "beyond rows that dive": (DIVING, "pfr:0.5", FEED, {"Extrapolate": "yes", "Stage1_X": 0.82}),
    "a rate at X = 1": (table(lambda x: 2 - x, [0.04, 0.3, 0.7, 1]), "pfr:0.5", FEED, {"Stage1_X": 1}),
    "recycle": ("plateau.csv", "pfr:0.7,recycle=1 cstr:0.8,parallel=2", FEED, {("Recycle ratio", 1): 2.5}),
    "another rule and unit": (BOOK, BOOK_STAGES, FEED, {"Rule": "simpson", "Unit of the sizes": "m3"}),
    "owned vessels": (BOOK, "cstr:100L pfr:50L", FEED, {"F_A0": 3, ("Given size", 1): 120}),
    "an owned tube by points": (BOOK, "pfr:100L", FEED | {"rule": "simpson", "points": 6}, {"F_A0": 1}),
    "an owned tube by rows": (BOOK, "pfr:100L", FEED | {"rule": "simpson"}, {"F_A0": 1}),
    "a bed": ("catalyst_bed.csv", "cstr:0.3 pfr:0.8", {}, {"Stage1_X": 0.45, ("Data_Rate", 3): 17}),
    "a batch": (
        SECOND,
        "batch:0.5",
        {"ca0": "1 M", "epsilon": 0.5, "unit": "s"},
        {"C_A0": 2, "epsilon": 1, "Stage1_X": 0.8},
    ),
    "concentrations": ("first_order.csv", "cstr:0.3 pfr:0.7", {"v0": "1 L/s"}, {"C_A0": 1.2, "epsilon": 0.4}),
}

LIVE["its own feed at another flow"] = (REVERSIBLE, "pfr:0.55", FEED, {"F_A0": 3})
# The edits, and what the first stage's status must then say.
REFUSED = {
    "outside": (BOOK, "pfr:0.7", FEED, {"Stage1_X": 0.9}, "outside the table"),
    "below the inlet": (BOOK, "pfr:0.7", FEED, {"X at the inlet": 0.75}, "below the inlet"),
    "a zero rate": (EQUILIBRIUM, "pfr:0.7", FEED, {"Stage1_X": 0.8}, "rate is zero"),
    "a word for a rate": (BOOK, "pfr:0.7", FEED, {("Data_Rate", 2): "low"}, "not a number"),
    "a negative rate": (BOOK, "pfr:0.7", FEED, {("Data_Rate", 2): -1}, "negative"),
    "no feed": (BOOK, "pfr:0.7", FEED, {"F_A0": None}, "feed"),
    "another C_A0": (REVERSIBLE, "pfr:0.55", FEED, {"C_A0": 1}, "only at Cₐ₀ = 2 mol/L"),
    "another epsilon": (REVERSIBLE, "pfr:0.55", FEED, {"epsilon": 1}, "only at ε = 0"),
    "another C_A0 from the flows": (
        REVERSIBLE,
        "pfr:0.55",
        FEED,
        {"C_A0": None, "Flow_v0": 7},
        "only at Cₐ₀",
    ),
    "to a spline": (BOOK, "pfr:0.7", FEED, {"Interpolation": "spline"}, "STALE"),
    "another unit in a header": (BOOK, "cstr:100L", FEED, {("Given size", 0): "Given size (m3)"}, "STALE"),
    "a new option": (BOOK, "cstr:0.7", FEED, {("Options", 1): "n=3"}, "STALE"),
    "a recycle tube by size": (BOOK, "pfr:100L,recycle=1", FEED, {"Stage1_Size": 120}, "STALE"),
    "equal tanks": (BOOK, "cstr:0.7,n=2", FEED, {"Stage2_X": 0.8}, "STALE"),
    "best recycle": ("plateau.csv", "pfr:0.7,recycle=best", FEED, {"Stage1_X": 0.8}, "STALE"),
    "branches": (BOOK, "pfr:50L|cstr:40L", FEED, NEW_ROW, "STALE"),
    "a spline": (BOOK, "pfr:0.7", FEED | {"interp": "spline"}, {("Data_Rate", 2): 0.0092}, "STALE"),
    "a long table": (
        table(np.exp, np.linspace(0, 0.9, 1500)),
        "pfr:0.7",
        FEED,
        {("Data_Rate", 700): 1.5},
        "STALE",
    ),
}


CASES = LIVE | REFUSED
# What cannot be typed over the book's problem: other kinds of table, and stages or methods that are stored.
NEED_THEIR_OWN_EXPORT = {
    "recycle",
    "a bed",
    "a batch",
    "concentrations",
    "a recycle tube by size",
    "equal tanks",
    "best recycle",
    "branches",
    "a spline",
    "a long table",
}
COMPACT = Export(BOOK, BOOK_STAGES, **FEED)
ON_A_LAWS_ROWS = Export(REVERSIBLE, "pfr:0.55", **FEED)
MIXED = Export(
    "plateau.csv",
    ["cstr:10L", "pfr:0.5,recycle=1,diameter=5cm,length=2m", "cstr:0.7,n=2", "pfr:9L|cstr:8L", "pfr:0.9"],
    fa0="300 mol/min",
    ca0="2 M",
    epsilon=0.5,
)
STORED = {
    "the book's": THE_BOOKS,
    "mixed": MIXED,
    "by hand": Export(BOOK, BOOK_STAGES, rule="simpson", **FEED),
    "stored": Export("noisy_rates.csv", "pfr:0.8", interp="smooth", **FEED),
}


def edited(name):
    source, stages, options, edits = CASES[name][:4]
    if source is REVERSIBLE:
        return ON_A_LAWS_ROWS.edited(edits)
    if SWEEP or name in NEED_THEIR_OWN_EXPORT:
        return Export(source, stages, **options).edited(edits)
    return THE_BOOKS.edited(typed_over(THE_BOOKS, source, stages, options) | edits)
