"""`levtool grade`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.named import OutputOptions
from levtool.options.shared import Options


@click.command("grade", cls=GroupedCommand)
@click.argument("problem")
@click.argument("submissions")
@flags("roster", "overrides", "id_column", "hints", "tolerance", Options, OutputOptions)
def command(problem: str, submissions: str, overrides: str | None, **given: Any) -> None:
    """Mark a class.

    SUBMISSIONS is one sheet with a row for each student, or a folder or zip of answer files. -o FOLDER gets
    the gradebook, a summary and a feedback page for each student. Fill in its overrides.csv and
    grade again to set marks yourself.

    \b
    Example:
      levtool grade class/homework.toml class/answers.csv -o marked
    """
    from levtool.api.regrading import earlier_overrides

    if overrides is None:
        overrides = earlier_overrides(given["output"] or ())
    report(levtool.grade, problem, submissions, overrides=overrides, progress=True, **given)
