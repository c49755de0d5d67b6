"""Read a table, size a sequence, and find or compare arrangements."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from levtool.api.loading import load_problem
from levtool.api.options import Options, Source, Stages, TableOptions, Value, require_known
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError, error_context
from levtool.reactors.choice import choose
from levtool.reactors.comparison import Comparison, comparison_of
from levtool.reactors.design import Design, design_of
from levtool.reactors.problem import Problem, parse_conversion
from levtool.reactors.stages import Stage


def read(source: Source, **options: Unpack[TableOptions]) -> RateTable:
    """Read a rate table from a file, a DataFrame or a dict of columns.

    Feed values given here are recorded with the table, as if they were written beside it.

    >>> read({"X": [0, 0.4], "-rA (mol/L s)": [0.01, 0.008]}).unit
    'mol/L/s'
    """
    require_known(options, TableOptions)
    problem = load_problem(source, options).problem
    # The feed of a problem file or workbook is the plant's; it says nothing of where the rates were measured.
    given = Problem(problem.table).updated(options).feed
    return replace(problem.table.with_feed(given), inputs=problem.inputs)


def size(source: Source, stages: Stages = (), **options: Unpack[Options]) -> Design:
    """Size reactors in series, or find what reactors of a given size convert.

    With y = F_A0/(-r_A), a CSTR from X = a to b has the size y(b)(b - a), and a PFR the area under y.
    `source` is a table, a problem file or a workbook that levtool wrote. The options override it.

    >>> design = size({"X": [0, 0.5], "-rA (mol/L/min)": [1, 0.5]}, ["cstr:0.5"], fa0="2 mol/min")
    >>> round(design.total, 9), design.unit
    (2.0, 'L')
    """
    require_known(options, Options)
    return design_of(load_problem(source, {**options, "stages": stages}).problem)


def optimize(
    source: Source,
    to: Value = None,
    *,
    reactors: str | Iterable[str | Stage] | None = None,
    max_stages: int | None = None,
    **options: Unpack[Options],
) -> Design:
    """The smallest arrangement that reaches the conversion `to`, of up to `max_stages` (3) reactors.

    `reactors` such as "cstr,cstr" fixes their kinds and order. With sizes, such as "cstr:24L,pfr:72L", and
    no `to`, it finds the order that converts most.
    """
    require_known(options, Options)
    loaded = load_problem(source, options)
    reactors = loaded.goals.get("reactors") if reactors is None else reactors
    most = loaded.goals.get("max_stages") if max_stages is None else max_stages
    return choose(
        replace(loaded.problem, stages=()),
        _target(loaded.goals.get("to") if to is None else to),
        reactors,
        most,
    )


def compare(source: Source, to: Value = None, **options: Unpack[Options]) -> Comparison:
    """One CSTR, up to ten equal tanks and a PFR, each sized for the conversion `to`."""
    require_known(options, Options)
    loaded = load_problem(source, options)
    target = _target(loaded.goals.get("to") if to is None else to)
    if target is None:
        raise LevtoolError("the target is missing. Pass it like --to 0.8.")
    return comparison_of(loaded.problem, target)


def _target(given: Value) -> float | None:
    with error_context("--to"):
        return None if given is None else parse_conversion(given)
