"""Errors and notes for the page, which names an option by the label of its field, and never as a flag."""

import re
from collections.abc import Iterable
from typing import Any

from levtool.messages import WARNING, Mention, Message
from levtool.options.shared import RateFileOptions

# By each option's name in Python. index.html and the views use the same labels.
LABELS = {
    "student": "Student id",
    "reactor": "Reactor",
    "reaction": "Reaction",
    "law": "Law",
    "set": "Fixed parameters",
    "k_at": "Give k at",
    "scatter": "Scatter",
    "volume": "Volume or catalyst mass",
    "signal_start": "Signal at the start",
    "signal_end": "Signal at the end",
    "start": "Time of mixing",
    "until": "Last time to use",
    "gas": "Ideal gas",
    "interp": "Curve between rows",
    "extrapolate": "Go beyond the table",
    "points": "Points for a hand rule",
    "noise": "Noise in the rates",
    "unit": "Unit of the sizes",
    "fa0": "F_A0",
    "ca0": "C_A0",
    "v0": "v_0",
    "epsilon": "ε",
    "x_in": "X at the inlet",
    "range": "Range of cells",
    "x_column": "X column, or readings",
    "column": "Read a column as",
    "where": "Only the rows where",
}
_READING_OPTION = re.compile(rf"`(?:{'|'.join(RateFileOptions.__annotations__)})(?:=[^`]*)?`")
# Advice for the command line and Python, and the same advice for the page.
_ADVICE = [
    (r'Pass it like `(\w+)="?([^`"]+)"?`', r"Enter it in `\1`, like \2"),
    (r'Pass it with `(\w+)`, such as `\1="([^`"]+)"`', r"Enter it in `\1`, like \2"),
    (r"\bpass (`\w+=True`)", r"tick \1"),
    (r"Pass `roster`", "Add a roster"),
    (r"`roster`", "roster"),
    (r"with levtool fit\b", "in Runs"),
    (r"levtool fit takes them all", "fit one law to them all in Runs"),
    (r"levtool size FILE (\S+) shows which", r"Size \1 to see which"),
]
_BETWEEN_SENTENCES = re.compile(r"(?<=[.?]) (?=[A-Z`])")


def said(text: str) -> dict[str, Any]:
    """The text in the page's words, whether it is a warning, and the field that it is about."""
    message = Message(text)
    for advice, on_the_page in _ADVICE:
        text = re.sub(advice, on_the_page, text)
    words = Message(text).spelled(_label).removeprefix(WARNING)
    return {"text": words, "warning": message.is_warning, "field": message.option}


def all_said(notes: Iterable[str]) -> list[dict[str, Any]]:
    return [said(note) for note in notes]


def said_of_reading(text: str, remedy: str = "") -> dict[str, Any]:
    """For a rate table, `remedy` takes the place of what to type, since the page has lists to pick from."""
    first, *others = _BETWEEN_SENTENCES.split(text)
    first = re.sub(rf"{_READING_OPTION.pattern}: |; {_READING_OPTION.pattern} says otherwise", "", first)
    if first.startswith('`rate_unit="'):
        first = _READING_OPTION.sub("The chosen unit", first)
    kept = [sentence for sentence in others if not _READING_OPTION.search(sentence)]
    if remedy and kept != others:
        kept.append(remedy)
    return said(" ".join([first, *kept])) | {"field": Message(text).option}


def _label(mention: Mention) -> str:
    label = LABELS.get(mention.option, mention.option.replace("_", " "))
    if mention.value is None or mention.value == "True":
        return f"“{label}”"
    return f"“{label}” set to {mention.value}"
