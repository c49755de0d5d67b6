"""`levtool check`."""

from typing import Any

import click

import levtool
from levtool.cli import flags
from levtool.cli.report import report


@click.command("check")
@click.argument("file")
@click.argument("stages", nargs=-1, metavar="[STAGE]...")
@flags.flag(
    "-a",
    "NAME=VALUE",
    "An answer, like V1=120L, X2=0.7 or total=320. Repeatable.",
    "--answer",
    "typed",
    multiple=True,
)
@flags.flag("--answers", "FILE", "A file of answers, or a filled-in answer sheet.")
@flags.flag("--student", "ID", "Whose variant to mark, when the problem has [vary].")
@flags.flag("--gradescope", "FILE", "Also write Gradescope's results.json.")
@flags.together(flags.HINTS, flags.TOLERANCE, flags.PROBLEM, flags.OUTPUT)
def command(
    file: str, stages: tuple[str, ...], typed: tuple[str, ...], answers: str | None, **given: Any
) -> None:
    """Mark one set of answers, and say what went wrong.

    Any valid method is right, unless --rule or the problem's [marking] demands one. The exit status is 1
    when an answer is not right.

    \b
    Example:
      levtool check isomerisation.csv cstr:0.4 --fa0 0.4mol/s -a V1=820L
    """
    pairs = {name.strip(): value for name, _, value in (each.partition("=") for each in typed)}
    if bool(typed) == bool(answers) or len(pairs) < len(typed) or not all("=" in each for each in typed):
        raise levtool.LevtoolError(
            "give each answer once, like -a V1=120L, or a file of them with --answers."
        )
    if not report(levtool.check, file, stages, answers=answers or pairs, **given).all_right:
        raise SystemExit(1)
