"""The options that a function names in its own signature, and those that only the command line has."""

from collections.abc import Iterable
from typing import Annotated, TypedDict

from levtool.options import parsers
from levtool.options.fitting import FitOptions
from levtool.options.laws import LawOptions
from levtool.options.option import Option, Subject, Value


class GoalOptions(TypedDict, total=False):
    """What `optimize` looks for. Each is also a key of a problem file."""

    to: Annotated[Value, Option(Subject.GOAL, "X", "The conversion to reach.", parse=parsers.conversion)]
    reactors: Annotated[
        str | Iterable[str] | None,
        Option(
            Subject.GOAL,
            "LIST",
            "Kinds in a fixed order (cstr,pfr); or, without `to`, reactors you own (cstr:24L,pfr:72L).",
        ),
    ]
    max_stages: Annotated[int | None, Option(Subject.GOAL, "N", "The most reactors to use. Default 3.")]


class HomeworkOptions(TypedDict, total=False):
    answer: Annotated[
        Iterable[str],
        Option(
            Subject.HOMEWORK,
            "NAME=VALUE",
            "An answer, like V1=120L, X2=0.7 or total=320.",
            letter="a",
            repeatable=True,
        ),
    ]
    answers: Annotated[
        str, Option(Subject.HOMEWORK, "FILE", "A file of answers, or a filled-in answer sheet.")
    ]
    student: Annotated[
        str | None, Option(Subject.HOMEWORK, "ID", "Whose variant to mark, when the problem has [vary].")
    ]
    roster: Annotated[
        str | None,
        Option(
            Subject.HOMEWORK,
            "FILE",
            "The class list. A Canvas gradebook or Moodle worksheet is also filled in.",
        ),
    ]
    overrides: Annotated[
        str | None,
        Option(Subject.HOMEWORK, "FILE", "Your own marks, in rows of id, answer, score and comment."),
    ]
    id_column: Annotated[str | None, Option(Subject.HOMEWORK, "NAME", "The header of the students' ids.")]
    hints: Annotated[
        bool, Option(Subject.HOMEWORK, None, "Name the kind of slip, but do not reveal the answers.")
    ]
    tolerance: Annotated[Value, Option(Subject.HOMEWORK, "SHARE", "How near an answer must be. Default 2%.")]


class VesselOptions(TypedDict, total=False):
    """Laboratory reactors, unsteady tanks and tracer tests."""

    reactor: Annotated[str, Option(Subject.VESSEL, "KIND", "batch, cstr or pfr: where the runs were made.")]
    volume: Annotated[Value, Option(Subject.VESSEL, "SIZE", "The vessel's volume, like 10L.")]
    initial: Annotated[
        Value,
        Option(
            Subject.VESSEL, "CONC", "C_A in the tank at the start. Default 0.", parse=parsers.concentration
        ),
    ]
    start: Annotated[
        Value,
        Option(
            Subject.VESSEL,
            "TIME",
            "When in the log the mixing or the injection was, like 80s or 10:42. Earlier rows are left out.",
        ),
    ]
    until: Annotated[
        Value,
        Option(
            Subject.VESSEL,
            "TIME",
            "The last time to use in a log, or how long to simulate. Default: to the end, or until settled.",
            parse=parsers.duration,
        ),
    ]
    step: Annotated[bool, Option(Subject.VESSEL, None, "The tracer went in as a step, not a pulse.")]
    baseline: Annotated[Value, Option(Subject.VESSEL, "NUMBER", "The reading without tracer.")]
    signal_start: Annotated[
        Value, Option(Subject.VESSEL, "NUMBER", "The reading at no conversion. Default: the first.")
    ]
    signal_end: Annotated[
        Value,
        Option(Subject.VESSEL, "NUMBER", "What the readings end at: at full conversion, or after a step."),
    ]
    rates: Annotated[
        str | None, Option(Subject.VESSEL, "FILE", "A rate table, for the conversion in this vessel.")
    ]


class OutputOptions(TypedDict, total=False):
    """What every command can do with its result."""

    output: Annotated[
        Iterable[str],
        Option(
            Subject.OUTPUT,
            "FILE",
            "Write a .png, .svg, .pdf, .xlsx, .csv, .json or .html; a rate law also as .toml.",
            letter="o",
            repeatable=True,
        ),
    ]
    force: Annotated[
        bool,
        Option(Subject.OUTPUT, None, "Replace an input file, or a workbook that is not as levtool left it."),
    ]
    json: Annotated[bool, Option(Subject.OUTPUT, None, "Print one JSON object in place of the tables.")]


class ExtraOutputOptions(TypedDict, total=False):
    """What some commands can do with it besides."""

    copy: Annotated[
        str | None,
        Option(
            Subject.OUTPUT,
            "FOLDER",
            "Copy the example's files there, to edit. Without a NAME, all the samples.",
        ),
    ]
    steps: Annotated[bool, Option(Subject.OUTPUT, None, "Print the worked solution too.")]
    plot_kind: Annotated[
        str | None,
        Option(Subject.OUTPUT, "KIND", "levenspiel (default), profile, or for a rate law temperature."),
    ]
    gradescope: Annotated[str | None, Option(Subject.OUTPUT, "FILE", "Also write Gradescope's results.json.")]


GROUPS = (
    GoalOptions,
    HomeworkOptions,
    FitOptions,
    LawOptions,
    VesselOptions,
    ExtraOutputOptions,
    OutputOptions,
)
