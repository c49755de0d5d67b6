"""Answers typed as lines of text, like `V1 = 120 L`."""

import html
import re

from levtool.homework.marking import Entry
from levtool.homework.scheme import answer_key
from levtool.readers.classroom.answer_cells import ANSWER_NAME, add_entry, size_unit_in
from levtool.units.numbers import plain

_EQUALS = r"(?: ?[=:≈] ?| (?:is )?(?=[\d.]))"  # V1 = 2, V1: 2, V1 is 2, V1 2
_ANSWER = re.compile(
    rf"""["']?(?P<name>{ANSWER_NAME})["']? ?"""  # in quotes if the file is JSON
    r"(?:[(\[](?P<unit>[^)\]]*)[)\]])?"  # V1 (L) = 120
    rf"{_EQUALS}(?P<value>.*?)"
    rf"""(?=[,;]? ["']?{ANSWER_NAME}["']?{_EQUALS}|$)"""  # up to the next answer, or the end of the line
)
_BREAK_BEFORE_A_VALUE = re.compile(r"(?<=[=:])[ \t]*\r?\n[ \t]*(?=\d)")  # "V1 =", and "120 L" below it
_SPACED_NAME = re.compile(r"\b([VWX]) (\d+)(?= ?[=:])")  # V 1 = 120
_ENDS_IN_A_DECIMAL = re.compile(r"[=:] ?\d*[.,]\d+$")  # conversion: 0.45
_HTML = re.compile(r"(?i)</(?:p|div|body)>|<br")
_HTML_LINE_END = re.compile(r"(?i)<(?:/p|/div|/li|br)\b[^<>]*>")
_HTML_TAG = re.compile(r"<[^<>]*>")
_LONGEST_TEXT = 200_000
_LONGEST_LINE = 1000


def answers_in_lines(text: str) -> tuple[dict[str, Entry], str | None]:
    """The answers, and the first other line that looks like one, in quotes."""
    entries: dict[str, Entry] = {}
    stray = None
    for line in _lines(text[:_LONGEST_TEXT]):
        answers = list(_ANSWER.finditer(line))
        for answer in answers:
            key = str(answer_key(answer["name"]))
            value = answer["value"].strip("\"',;} ")
            add_entry(entries, key, Entry(value, answer["unit"]))
        if not answers and stray is None and _looks_like_an_answer(line):
            stray = f'"{line[:60]}"'
    return entries, stray


def _lines(text: str) -> list[str]:
    """The lines that may hold answers, without their comments and typography."""
    if _HTML.search(text):  # a course system's online text
        text = _without_html(text)
    lines = []
    for line in _BREAK_BEFORE_A_VALUE.sub(" ", text).splitlines():
        if "\t" in line and not re.search("[=:≈]", line):
            continue  # a row of a table
        before_any_comment, _, _ = line[:_LONGEST_LINE].partition("#")
        lines.append(_SPACED_NAME.sub(r"\1\2", plain(before_any_comment)))
    return lines


def _without_html(text: str) -> str:
    text = re.sub("(?i)<sup>", "^", text)  # or 10<sup>3</sup> would become 103
    text = _HTML_LINE_END.sub("\n", text)
    return html.unescape(_HTML_TAG.sub("", text))


def _looks_like_an_answer(line: str) -> bool:
    return bool(size_unit_in(line, after_a_number=True) or _ENDS_IN_A_DECIMAL.search(line))
