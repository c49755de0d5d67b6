"""`levtool assign`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.named import OutputOptions
from levtool.options.shared import Options


@click.command("assign", cls=GroupedCommand)
@click.argument("problem")
@click.argument("roster")
@flags("id_column", "tolerance", Options, OutputOptions)
def command(problem: str, roster: str, output: tuple[str, ...] | None, **given: Any) -> None:
    """Make a problem and answer sheet for each student.

    Each gets their own numbers from the problem's [vary]. ROSTER is a list of ids, a Canvas gradebook or a
    Moodle worksheet. -o FOLDER (default: assignment) gets the answer sheets and handouts for the students,
    and the key, the worked solutions and a Gradescope autograder for you.

    \b
    Example:
      levtool assign class/varied.toml class/roster.csv -o week3
    """
    report(levtool.assign, problem, roster, output=output or ("assignment",), **given)
