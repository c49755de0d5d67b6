"""Read a table, size a sequence, and find or compare arrangements."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack, cast

from levtool.api.arguments import Files, Source, Stages, documented
from levtool.api.loading import load_problem
from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.options import parse_option
from levtool.options.option import Value, require_known
from levtool.options.shared import Options, TableOptions
from levtool.reactors.capacity import design_at_its_feed
from levtool.reactors.comparison import Comparison, comparison_of
from levtool.reactors.design import Design
from levtool.reactors.problem import feed_of
from levtool.reactors.stages import Stage


@documented
def read(source: Source, *, files: Files | None = None, **options: Unpack[TableOptions]) -> RateTable:
    """Read a rate table.

    Feed values given here are recorded with the table, as if they were written beside it.

    Returns
    -------
    RateTable
        The rows as they were understood. Its `notes` say what was assumed.

    Examples
    --------
    >>> read({"X": [0, 0.4], "-rA (mol/L s)": [0.01, 0.008]}).unit
    'mol/L/s'
    >>> read(([0, 0.4], [0.01, 0.008]), rate_unit="mol/L/s").values.tolist()
    [0.01, 0.008]
    """
    require_known(options, TableOptions)
    problem = load_problem(source, options, files).problem
    # The feed of a problem file or workbook is the plant's; it says nothing of where the rates were measured.
    return replace(problem.table.with_feed(feed_of(options)), inputs=problem.inputs)


@documented
def size(
    source: Source, stages: Stages = (), *, files: Files | None = None, **options: Unpack[Options]
) -> Design:
    """Size reactors in series, or find what reactors of a given size convert.

    A CSTR has the size V = F_A0 (X_out - X_in) / (-r_A), with the rate at its outlet. A PFR's is the area
    under F_A0/(-r_A) from X_in to X_out. A stage with both a target and a size finds the feed.

    Returns
    -------
    Design
        Its `stages`, and their `total` size in `unit`, with a 95% interval. A problem file with parts
        gives its `parts` instead, and their `designs` by name.

    Examples
    --------
    >>> design = size({"X": [0, 0.5], "-rA (mol/L/min)": [1, 0.5]}, ["cstr:0.5"], fa0="2 mol/min")
    >>> round(design.total, 9), design.unit
    (2.0, 'L')
    """
    require_known(options, Options)
    loaded = load_problem(source, {**options, "stages": stages}, files)
    if not loaded.parts:
        return design_at_its_feed(loaded.problem)
    from levtool.homework.designs import designs_of  # here, so that a plain design never waits for it
    from levtool.homework.parts import Part

    parts = [
        Part(part.name, problem, text=part.text, smallest=part.smallest) for part, problem in loaded.parts
    ]
    # The annotation is that of the usual call, so that a typed program needs no test of the result's type.
    return cast(Design, designs_of(loaded.problem, loaded.setting("text", None), parts))


@documented
def optimize(
    source: Source,
    to: Value = None,
    *,
    reactors: str | Iterable[str | Stage] | None = None,
    max_stages: int | None = None,
    files: Files | None = None,
    **options: Unpack[Options],
) -> Design:
    """Find the smallest arrangement that reaches a conversion, or the best order for reactors of given sizes.

    Returns
    -------
    Design
        The best one, with the `baselines` and `runners_up` that it was weighed against.

    Examples
    --------
    For a first-order reaction the best two tanks are equal:

    >>> table = {"X": [0, 0.5, 0.75], "-rA (mol/L/min)": [1, 0.5, 0.25]}
    >>> best = optimize(table, 0.75, reactors="cstr,cstr", fa0="1 mol/min")
    >>> [round(stage.size, 3) for stage in best.stages]
    [1.0, 1.0]
    """
    from levtool.reactors.choice import choose  # here, so that a plain design never waits for it

    require_known(options, Options)
    loaded = load_problem(source, options, files)
    return choose(
        replace(loaded.problem, stages=()),
        parse_option("to", loaded.setting("to", to)),
        loaded.setting("reactors", reactors),
        loaded.setting("max_stages", max_stages),
    )


@documented
def compare(
    source: Source, to: Value = None, *, files: Files | None = None, **options: Unpack[Options]
) -> Comparison:
    """Size one CSTR, up to ten equal tanks and a PFR for the same conversion.

    Returns
    -------
    Comparison
        The sizes of the `cstr` and the `pfr`, their `ratio`, and the `tanks`.

    Examples
    --------
    >>> table = {"X": [0, 0.5, 0.75], "-rA (mol/L/min)": [1, 0.5, 0.25]}
    >>> both = compare(table, 0.75, fa0="1 mol/min")
    >>> round(both.cstr, 3), round(both.pfr, 3)
    (3.0, 1.386)
    """
    require_known(options, Options)
    loaded = load_problem(source, options, files)
    target = parse_option("to", loaded.setting("to", to))
    if target is None:
        raise LevtoolError("the target is missing. Pass it like `to=0.8`.")
    return comparison_of(loaded.problem, target)
