"""`levtool assign`."""

from typing import Any

import click

import levtool
from levtool.cli import flags
from levtool.cli.report import report


@click.command("assign")
@click.argument("problem")
@click.argument("roster")
@flags.together(flags.ID_COLUMN, flags.TOLERANCE, flags.PROBLEM, flags.OUTPUT)
def command(problem: str, roster: str, outputs: tuple[str, ...], **given: Any) -> None:
    """Make a problem and answer sheet for each student.

    Each gets their own numbers from the problem's [vary]. ROSTER is a list of ids, a Canvas gradebook or a
    Moodle worksheet. -o FOLDER (default: assignment) gets the sheets, and the key beside them.

    \b
    Example:
      levtool assign class/varied.toml class/roster.csv -o week3
    """
    report(levtool.assign, problem, roster, outputs=outputs or ("assignment",), **given)
