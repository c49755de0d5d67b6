"""Errors and notes for the page, which names an option by the label of its field, and never as a flag."""

from collections.abc import Iterable
from typing import Any

from levtool.messages import WARNING, Mention, Message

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
}


def said(text: str) -> dict[str, Any]:
    """The text in the page's words, whether it is a warning, and the field that it is about."""
    message = Message(text)
    words = message.spelled(_label).removeprefix(WARNING)
    return {"text": words, "warning": message.is_warning, "field": message.option}


def all_said(notes: Iterable[str]) -> list[dict[str, Any]]:
    return [said(note) for note in notes]


def _label(mention: Mention) -> str:
    label = LABELS.get(mention.option, mention.option.replace("_", " "))
    if mention.value is None or mention.value == "True":
        return f"“{label}”"
    return f"“{label}” = {mention.value}"
