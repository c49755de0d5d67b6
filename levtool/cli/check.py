"""`levtool check`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.named import OutputOptions
from levtool.options.shared import Options

_HOW_TO_ANSWER = "give each answer once, like -a V1=120L, or a file of them with --answers."


@click.command("check", cls=GroupedCommand)
@click.argument("file")
@click.argument("stages", nargs=-1, metavar="[STAGE]...")
@flags("answer", "answers", "student", "gradescope", "hints", "tolerance", Options, OutputOptions)
def command(
    file: str, stages: tuple[str, ...], answer: tuple[str, ...] | None, answers: str | None, **given: Any
) -> None:
    """Mark one set of answers, and say what went wrong.

    Any valid method is right, unless --rule or the problem's [marking] demands one. The exit status is 1
    when an answer is not right.

    \b
    Example:
      levtool check isomerisation.csv cstr:0.4 --fa0 0.4mol/s -a V1=820L
    """
    if bool(answer) == bool(answers):
        raise levtool.LevtoolError(_HOW_TO_ANSWER)
    marking = report(levtool.check, file, stages, answers=answers or _by_name(answer or ()), **given)
    if not marking.all_right:
        raise SystemExit(1)


def _by_name(typed: tuple[str, ...]) -> dict[str, str]:
    """{"V1": "120L"} from "V1=120L"."""
    answers = {}
    for text in typed:
        name, equals_sign, value = text.partition("=")
        if not equals_sign or name.strip() in answers:
            raise levtool.LevtoolError(_HOW_TO_ANSWER)
        answers[name.strip()] = value
    return answers
