"""The options that many functions take as `**options`. Each is also a flag, and a key of a problem file."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, TypedDict

from levtool.options import parsers
from levtool.options.option import Option, Subject, Value

Assignments = str | Iterable[str] | Mapping[str, Any] | None  # "NAME=VALUE", several, or {NAME: VALUE}


class FeedOptions(TypedDict, total=False):
    fa0: Annotated[Value, Option(Subject.FEED, "FLOW", 'Molar feed rate of A, like "2 mol/s".')]
    ca0: Annotated[Value, Option(Subject.FEED, "CONC", 'Feed concentration of A, like "0.5 mol/L".')]
    v0: Annotated[Value, Option(Subject.FEED, "FLOW", 'Volumetric feed rate, like "10 L/min".')]
    epsilon: Annotated[Value, Option(Subject.FEED, "NUMBER", "Volume change at full conversion. Default 0.")]


class FileOptions(TypedDict, total=False):
    """How to read any file of measurements."""

    sheet: Annotated[str | int | None, Option(Subject.READING, "NAME", "The sheet that holds the table.")]
    range: Annotated[str | None, Option(Subject.READING, "CELLS", "The cells that hold it, like C65:E78.")]
    x_column: Annotated[
        str | None,
        Option(Subject.READING, "NAME", "The column of X, C_A or other readings, by header or letter."),
    ]
    decimal: Annotated[
        str | None,
        Option(
            Subject.READING,
            "point|comma",
            "The decimal mark, for numbers like 1,234.",
            in_python='It is "point" or "comma".',
        ),
    ]
    column: Annotated[
        Assignments,
        Option(
            Subject.READING,
            "NAME=HEADER",
            "Read a column as if it had this header, like 'y=FA0/-rA (m3)'.",
            repeatable=True,
            in_python="One such text, a list of them, or {name: header}.",
        ),
    ]
    where: Annotated[
        Assignments,
        Option(
            Subject.READING,
            "NAME=VALUE",
            "Keep only the matching rows, like Catalyst=new.",
            repeatable=True,
            in_python="One such text, a list of them, or {name: value}, where a value may be a list.",
        ),
    ]


class RateFileOptions(FileOptions, total=False):
    """How to read a rate table."""

    rate_column: Annotated[
        str | None, Option(Subject.READING, "NAME", "The column of rates, by header or letter.")
    ]
    rate_unit: Annotated[str | None, Option(Subject.READING, "UNIT", "The unit of the rates, like mol/L/s.")]


class RunOptions(FeedOptions, FileOptions, total=False):
    """For laboratory runs."""


class ConditionOptions(TypedDict, total=False):
    """A rate law's conditions. With a stored law, they take the place of its own."""

    feed: Annotated[
        str | Mapping[str, str | float] | None,
        Option(
            Subject.LAW, "LIST", "Concentrations (A=1mol/L,B=2mol/L), or for a gas proportions (A=1,B=2)."
        ),
    ]
    temperature: Annotated[
        Value, Option(Subject.LAW, "T", 'The feed\'s, like 500K or "50 degC".', parse=parsers.kelvin)
    ]
    pressure: Annotated[
        Value, Option(Subject.LAW, "P", "The total pressure at the inlet, like 2atm.", parse=parsers.pascals)
    ]
    adiabatic_rise: Annotated[
        Value,
        Option(
            Subject.LAW,
            "RISE",
            "Adiabatic, with this rise in T at full conversion, like 72K.",
            parse=parsers.temperature_rise,
        ),
    ]


class TableOptions(FeedOptions, RateFileOptions, ConditionOptions, total=False):
    """For a rate table."""


class CurveOptions(TableOptions, total=False):
    """For the curve through a rate table."""

    interp: Annotated[
        str | None,
        Option(
            Subject.METHOD,
            "KIND",
            "Between rows: auto, linear, linear-rate, pchip, spline or smooth. "
            "Default auto, or linear with a hand rule.",
        ),
    ]
    extrapolate: Annotated[
        bool | None, Option(Subject.METHOD, None, "Allow going outside the table.", parse=parsers.switch)
    ]


class AreaOptions(CurveOptions, total=False):
    """For sizes on that curve."""

    rule: Annotated[
        str | None, Option(Subject.METHOD, "RULE", "auto (the exact area; default), trapezoid or simpson.")
    ]
    points: Annotated[
        int | None,
        Option(Subject.METHOD, "N", "Equally spaced points for a hand rule, in place of the rows."),
    ]
    noise: Annotated[
        Value,
        Option(
            Subject.METHOD,
            "SHARE",
            "One standard deviation of each rate, like 5%.",
            parse=parsers.share_of_rate,
        ),
    ]
    unit: Annotated[
        str | None,
        Option(
            Subject.DESIGN, "UNIT", "The unit of the sizes. Default: the table's own.", parse=parsers.unit
        ),
    ]


class Options(AreaOptions, total=False):
    """For a whole design."""

    x_in: Annotated[
        Value,
        Option(
            Subject.FEED,
            "X",
            "Conversion at the first inlet. Default 0.",
            parse=parsers.conversion,
            outside_python="from",
        ),
    ]
    bulk_density: Annotated[
        Value,
        Option(
            Subject.DESIGN,
            "DENSITY",
            'Catalyst in each volume of bed, like "800 kg/m3".',
            parse=parsers.density,
        ),
    ]
    title: Annotated[
        str | None, Option(Subject.DESIGN, "TEXT", "A title for plots, reports and workbooks.", parse=str)
    ]
