"""Errors in sizing, each with the row of the stage that it is about, in the words of that row's fields."""

import re
from itertools import accumulate
from typing import Any

from levtool.app.wording import said
from levtool.errors import LevtoolError
from levtool.reactors.stages import parse_stages

_NO_TARGET = re.compile(r"\w+:(\w+=)?\s*(,\D|$)")
_NUMBERED_STAGE = re.compile(r"stage (\d+) \(.*?\): ")
_ABOUT_AN_OPTION = re.compile(r'(\w+): |an? \w+ has no option "(\w+)"')
_ABOUT_A_KIND = {"a packed bed needs": "pbr", "a batch does not mix": "batch"}  # by how the message opens
# The messages that teach how a stage is typed.
_REWORDED = (
    (
        r"Write \w+:(\S+%) for a percentage, or \S+ for a size",
        r"Type \1 for a percentage, or choose “of size”",
    ),
    (r"Write \w+:V=\S+ for a size", "For a size, choose “of size”"),
    (
        r'an? \w+ has no option "(\w+)"\. It takes .*',
        r"This kind has no option \1. Clear it, or switch back.",
    ),
    (r"takes both sizes, as in \S+", "takes both the diameter and the length."),
    (r"Tabulate the law, save it.*", "Fit a law in Runs, or drop a problem file that has one."),
    (r"Add order=, (.*): order=1 for", r"Under Options, type the order in pressure, \1: 1 for"),
    (r"Use pfr for", "Choose PFR for"),
    (r"Size the batch in a run of its own", "Switch its kind, or remove the other stages"),
    (r"write a stage as KIND:TARGET.*", "Write branches like pfr:50L+pfr:30L|pfr:40L."),
    (r"Reorder or raise the targets", "Raise it, or lower the one before"),
)


def first_mistyped(stages: list[str]) -> dict[str, Any] | None:
    for index, stage in enumerate(stages):
        if _NO_TARGET.match(stage):
            return _at(index, "Type a target or a size.")
        try:
            parse_stages([stage])
        except LevtoolError as error:
            return _at(index, str(error).removeprefix(f'stage "{stage}": '))
    return None


def at_its_stage(text: str, stages: list[str]) -> dict[str, Any]:
    """A message counts each of a stage's equal tanks, and the page has one row for them all."""
    numbered = _NUMBERED_STAGE.match(text)
    if numbered is None:
        for opening, kind in _ABOUT_A_KIND.items():
            rows = [index for index, stage in enumerate(stages) if f"{kind}:" in stage.lower()]
            if text.startswith(opening) and rows:
                return _at(rows[0], text)
        error = said(text)
        if text.startswith("the feed rate is missing"):
            other_way = "C_A0 and v_0" if "`ca0`" in text else "v_0"
            error["text"] = f"the feed rate is missing. Type F_A0 with its unit, or else {other_way}."
        return {**error, "stage": None}
    last_numbers = accumulate(stage.n for stage in parse_stages(stages))
    return _at(sum(last < int(numbered[1]) for last in last_numbers), text[numbered.end() :])


def _at(index: int, text: str) -> dict[str, Any]:
    about = _ABOUT_AN_OPTION.match(text)
    option = about and (about[1] or about[2])
    for pattern, words in _REWORDED:
        text = re.sub(pattern, words, text)
    if re.match(r"[a-z]+ ", text):
        text = text[0].upper() + text[1:]
    return {**said(text), "stage": index, "stageOption": option}
