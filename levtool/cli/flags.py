"""The flags that several commands share, so that each means the same everywhere."""

from collections.abc import Callable
from typing import Any

import click

Decorator = Callable[[Any], Any]


def flag(name: str, metavar: str, text: str, *other: str, **settings: Any) -> Decorator:
    return click.option(name, *other, metavar=metavar, help=text, **settings)


def switch(name: str, text: str, *other: str, default: bool | None = False) -> Decorator:
    return click.option(name, *other, is_flag=True, default=default, help=text)


def repeatable(name: str, metavar: str, text: str) -> Decorator:
    """A flag that is None when it is not given, so that a problem file's key stands."""
    return flag(name, metavar, text, multiple=True, callback=lambda context, option, values: values or None)


def together(*decorators: Decorator) -> Decorator:
    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


FA0 = flag("--fa0", "FLOW", 'Molar feed rate of A, like "2 mol/s".')
CA0 = flag("--ca0", "CONC", 'Feed concentration of A, like "0.5 mol/L".')
V0 = flag("--v0", "FLOW", 'Volumetric feed rate, like "10 L/min".')
EPSILON = flag("--epsilon", "NUMBER", "Volume change at full conversion. Default 0.")
FEED = together(FA0, CA0, V0, EPSILON)

FILE = together(
    flag("--sheet", "NAME", "The sheet that holds the table."),
    flag("--range", "CELLS", "The cells that hold it, like C65:E78."),
    flag("--x-column", "NAME", "The column of X, C_A or other readings, by header or letter."),
    flag("--decimal", "point|comma", "The decimal mark, for numbers like 1,234."),
    repeatable(
        "--column",
        "NAME=HEADER",
        "Read a column as if it had this header, like 'y=FA0/-rA (m3)'. Repeatable.",
    ),
    repeatable("--where", "NAME=VALUE", "Keep only the matching rows, like Catalyst=new. Repeatable."),
)
RATE_COLUMN = together(
    flag("--rate-column", "NAME", "The column of rates, by header or letter."),
    flag("--rate-unit", "UNIT", "The unit of the rates, like mol/L/s."),
)
CURVE = together(
    flag(
        "--interp",
        "KIND",
        "Between rows: auto, linear, linear-rate, pchip, spline or smooth. "
        "Default auto, or linear with a hand rule.",
    ),
    switch("--extrapolate", "Allow going outside the table.", default=None),
)
BULK_DENSITY = flag("--bulk-density", "DENSITY", 'Catalyst in each volume of bed, like "800 kg/m3".')
PROBLEM = together(
    FEED,
    flag("--from", "X", "Conversion at the first inlet. Default 0.", "x_in"),
    flag("--rule", "RULE", "auto (the exact area; default), trapezoid or simpson."),
    flag("--points", "N", "Equally spaced points for a hand rule, in place of the rows.", type=int),
    CURVE,
    flag("--noise", "SHARE", "One standard deviation of each rate, like 5%."),
    flag("--unit", "UNIT", "The unit of the sizes. Default: the table's own."),
    BULK_DENSITY,
    flag("--title", "TEXT", "A title for plots, reports and workbooks."),
    FILE,
    RATE_COLUMN,
)
TO = flag("--to", "X", "The conversion to reach.")
VOLUME = flag("--volume", "SIZE", "The vessel's volume, like 10L.")
SIGNAL_END = flag("--signal-end", "NUMBER", "What the readings end at: at full conversion, or after a step.")
TOLERANCE = flag("--tolerance", "SHARE", "How near an answer must be. Default 2%.")
HINTS = switch("--hints", "Name the kind of slip, but do not reveal the answers.")
ID_COLUMN = flag("--id-column", "NAME", "The header of the students' ids.")
STEPS = switch("--steps", "Print the worked solution too.")
PLOT_KIND = flag("--plot-kind", "KIND", "levenspiel (default) or profile.")
OUTPUT = together(
    flag(
        "-o",
        "FILE",
        "Write a .png, .svg, .pdf, .xlsx, .csv, .json or .html. Repeatable.",
        "--output",
        "outputs",
        multiple=True,
    ),
    switch("--force", "Replace an input file, or a workbook that is not as levtool left it."),
    switch("--json", "Print one JSON object in place of the tables.", "as_json"),
)
