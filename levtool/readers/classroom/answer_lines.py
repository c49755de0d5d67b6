"""Answers typed as lines of text, like `V1 = 120 L`, with any working around them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from levtool.homework.answers import Entry
from levtool.readers.classroom.answer_cells import add_entry, size_unit_in
from levtool.readers.classroom.answer_names import (
    ANSWER_NAME,
    KIND,
    LOOSE_NAME,
    is_loose,
    key_of,
    split_part,
    under_part,
)
from levtool.readers.classroom.online_text import PICTURE, is_html, without_html, without_latex
from levtool.units.numbers import NUMBER, decimal_mark, plain

A_PICTURE = "a picture"
_ANY_NAME = rf"(?:{ANSWER_NAME}|{LOOSE_NAME})"
_LABEL = re.compile(
    rf"""["']?(?:(?P<name>{ANSWER_NAME})|(?P<loose>{LOOSE_NAME}))["')]?"""  # in quotes if the file is JSON
    r"(?: ?[(\[](?P<unit>[^)\]]*)[)\]])?"  # V1 (L) = 120
    r"(?: ?(?:[=:≈]|->|→) ?| (?:is|equals) (?:about |approximately )?(?=[\d.])"  # V1 = 2, V1: 2, V1 is 2
    r"|(?(name) (?=[\d.])| (?=\d*[.,]\d)))"  # V1 2 and PFR 1.6, but not CSTR 2
)
# What makes a name a term of an expression, when it stands just before it: the "V1 +" of "V1 + V2 = 2.42".
_OPERATOR_BEFORE = re.compile(
    rf"(?:\S ?[+*/×^]|(?:{_ANY_NAME}|^[\d.]+|[=(≈][^=]*[\w)]) ?-|{ANSWER_NAME} (?:and|plus|minus|&)|[Δ∆]"
    r"|[=(] ?[\d.]+(?=\($)|(?:[+*/-]|\bln) ?\(|\b(?:at|when|if))" + r" ?$"
)
# "V1 = 0.82 m3 - V2 = 1.6 m3" may be two answers, or a subtraction.
_SEPARATOR_OR_OPERATOR = re.compile(rf"{NUMBER} ?(?:[A-Za-z][\w^]*|%) [-/] {ANSWER_NAME} ?=")
_NEXT_PART = re.compile(
    r"""(?<=[\w%.,;"'])[,;]? ["']?"""
    rf"""(?=(?:\(?[a-h]\) ?|[a-h]\.){_ANY_NAME}|(?:\(?[a-h]\)|[a-h]:) \(?[a-h]\)?\.?$|[a-h]": )"""
)
_CHOICE = re.compile(r"(?i)(?:(?:so|answer|ans)[:,]? )?(?:(?:part|order|option) )?\(?(?P<part>[a-z])\)?\.?")
_MENTIONS_A_PART = re.compile(r"(?i)\([a-h]\)|\b(?:part|order|option|so|answer:?) [a-h]\b")
_DECORATION = re.compile(r"""^(?:[-*>] |#+ ?|[{"' ])+|(?<!\w)\*\*|\*\*(?![\d(-])|`""")  # Markdown, JSON
_BREAK_BEFORE_A_VALUE = re.compile(r"(?<=[=:])\s*\n[ \t]*(?=\d+(?![\d.]*[.)] ))")  # "V1 =", "120 L" below it
_GOES_ON = re.compile(r"\s*\n[ \t]*(?=[=≈](?![=>]))")  # a line of working that starts with its equals sign
_SPACED_NAME = re.compile(r"\b([VWX]|tau|τ) (\d+)(?= ?[=:])")  # V 1 = 120
_ENDS_IN_A_DECIMAL = re.compile(r"[=:] ?\d*[.,]\d+\.?$|\d ?%\.?$")  # conversion: 0.45
_NAME_THEN_A_NUMBER = re.compile(rf"{ANSWER_NAME}(?<!\D0).*(?<![\w^])\d")
_OF_THE_FEED = re.compile(r"[A-Za-z]+0")  # v0 and CA0 are data
_LONGEST_TEXT = 200_000
_LONGEST_LINE = 1000


def answers_in_lines(text: str) -> tuple[dict[str, Entry], str | None]:
    """The answers, and the first other thing that may be one: a line, in quotes, or a picture."""
    reader = _Reader()
    for line in _lines(text):
        reader.read(line)
    reader.end_part()
    reader.end_text()
    return _with_decimal_mark(reader.entries), reader.stray


@dataclass
class _Reader:
    """Goes down the lines. The label of a part, or a kind of reactor, holds for the lines below it."""

    entries: dict[str, Entry] = field(default_factory=dict)
    stray: str | None = None
    part: str | None = None
    kind: str | None = None
    earlier_parts: set[str] = field(default_factory=set)
    unnamed: list[str] = field(default_factory=list)  # this part's lines that name no answer
    part_has_answers: bool = False

    def read(self, line: str) -> None:
        line = self._after_any_part(line)
        if PICTURE in line:
            self.stray = self.stray or A_PICTURE
        if KIND.fullmatch(line.rstrip(":")):
            self.kind = line.rstrip(":")
            return
        answers = list(_answers_in(line, self.kind))
        for key, entry in answers:
            add_entry(self.entries, under_part(self.part, key), entry)
            self.part_has_answers = True
        if line and not answers:
            self.unnamed.append(line)
        # Within a part, `end_part` decides what such a line is.
        if self.part is None and all(is_loose(key) for key, _ in answers) and _looks_like_an_answer(line):
            self._note_stray(line)

    def end_part(self) -> None:
        """What a part holds without a name is its choice, or its one answer."""
        if self.part is not None and self.unnamed:
            choice = _CHOICE.fullmatch(self.unnamed[-1])
            if choice:
                add_entry(self.entries, f"{self.part}.", Entry(choice["part"]))
            elif not self.part_has_answers:
                add_entry(self.entries, f"{self.part}.", Entry("; ".join(self.unnamed)))
            for line in self.unnamed:
                is_read = choice or (len(self.unnamed) == 1 and not self.part_has_answers)
                if not is_read and (_MENTIONS_A_PART.search(line) or _looks_like_an_answer(line)):
                    self._note_stray(line)
        self.unnamed = []
        self.part_has_answers = False
        self.kind = None

    def end_text(self) -> None:
        """A formula gives way to a result under another name, and a number without a name is noted."""
        has_kinds = any("@" in key and not entry.is_working for key, entry in self.entries.items())
        only_parts = all(key.endswith(".") for key in self.entries)
        for key, entry in list(self.entries.items()):
            if has_kinds and entry.is_formula:  # "V1 = FA0 X/(-rA)", and then "V_CSTR = 0.82"
                self._note_stray(self.entries.pop(key).text)
            elif only_parts and re.search(r"\d", entry.text):  # the problem may have no such parts
                self._note_stray(entry.text)

    def _note_stray(self, line: str) -> None:
        self.stray = self.stray or f'"{line[:60]}"'

    def _after_any_part(self, line: str) -> str:
        part, rest = split_part(line)
        if part is None:
            return line
        is_a_choice = part in self.earlier_parts and part != self.part and not self.part_has_answers
        if is_a_choice and not _LABEL.search(rest):
            return line  # the "(b)" under "(d)"
        if re.fullmatch("[ivx]+", part) and re.fullmatch("[a-g]", self.part or ""):
            return rest  # the (ii) within (a)
        if part != self.part:
            self.end_part()
        self.part = part
        self.earlier_parts.add(part)
        return rest


def _answers_in(line: str, kind: str | None) -> Iterator[tuple[str, Entry]]:
    """Each name in the line, with what follows it up to the next. `kind` is that of a heading above."""
    labels = _labels(line)
    ends = [label.start() for label in labels[1:]] + [len(line)]
    same_as_the_next: list[str] = []  # the V2 of "V2 = V_PFR = 1.6"
    for label, end in zip(labels, ends, strict=False):
        name = label["name"] or label["loose"]
        value = line[label.end() : end].strip("\"',;}(| ")
        if line[label.end() : end].strip().startswith("("):
            value = f"({value}"
        value = re.sub(r",? (?:and|so|then|while)(?: the)?$", "", value)
        is_a_kind = KIND.fullmatch(name)
        if is_a_kind and not re.search(r"\d", value):
            kind = name  # "CSTR: V = 0.82"
            continue
        if is_a_kind and value.rstrip(".").endswith("%"):
            name = f"X_{name}"
        elif kind and label["loose"] and not is_a_kind:
            name = f"{name} {kind}"
        key = key_of(name)
        if key is None or _OF_THE_FEED.fullmatch(key):
            continue
        if not value and end < len(line) and re.search("[=≈] ?$", label[0]) and label.end() == end:
            same_as_the_next.append(key)
            continue
        entry = Entry(value, _unit_of(label))
        if _SEPARATOR_OR_OPERATOR.search(value):
            entry = Entry(value, fault="it is not clear where this answer ends and the next begins.")
        for each in [*same_as_the_next, key]:
            yield each, entry
        same_as_the_next = []


def _labels(line: str) -> list[re.Match[str]]:
    """The names that are given a value, without those that are terms of an expression."""
    labels: list[re.Match[str]] = []
    for label in _LABEL.finditer(line):
        before = line[: label.start()]
        is_a_term = _OPERATOR_BEFORE.search(before[-80:]) or before.count("(") > before.count(")") + 1
        # After an answer, a loose name is a remark on it: "V1 = 0.82 m3 for X = 0.4".
        is_a_remark = label["loose"] in ("X", "XA", "X_A") and labels and before[labels[-1].end() :].strip()
        if not is_a_term and not is_a_remark and not (labels and _is_a_factor(label, labels[-1])):
            labels.append(label)
    return labels


def _is_a_factor(label: re.Match[str], previous: re.Match[str]) -> bool:
    """Whether a name is part of a product with no sign, as in "CA1 = CA0 (1 - X1) = 0.04"."""
    line = label.string
    between = line[previous.end() : label.start()].rpartition("=")[2].strip()
    if not between:
        return bool(label["unit"] and re.search(r"[-+*/] ?[\dA-Z]", label["unit"].replace("/L", "")))
    if _OF_THE_FEED.fullmatch(between.replace("_", "")):
        return True  # V1 = FA0 X1 = ...
    # V1 = 2.05 X1 = 0.82 m3: no conversion has such a unit.
    value = _LABEL.split(line[label.end() :])[0]
    is_conversion = label[0].upper().startswith("X")
    return bool(is_conversion and re.fullmatch(NUMBER, between) and size_unit_in(value, after_a_number=True))


def _unit_of(label: re.Match[str]) -> str | None:
    """What is in brackets after a name, unless it is the reactor's kind or a name: "V1 (CSTR) = 0.82"."""
    unit = label["unit"]
    if unit is None or re.fullmatch(_ANY_NAME, unit):
        return None
    return unit.removeprefix("in ")


def _lines(text: str) -> Iterator[str]:
    """The lines that may hold answers, without their comments and typography."""
    if is_html(text):  # a course system's online text
        text = without_html(text)
    text = "\n".join(
        line[:_LONGEST_LINE].rstrip() for line in text[:_LONGEST_TEXT].splitlines() if line.strip()
    )
    text = _BREAK_BEFORE_A_VALUE.sub(" ", _GOES_ON.sub(" ", without_latex(text)))
    for whole_line in text.splitlines():
        if "\t" in whole_line.strip() and not re.search("[=:≈]", whole_line):
            continue  # a row of a table
        line = _DECORATION.sub("", plain(whole_line))
        if whole_line.lstrip().startswith("#") and not re.match(r"(?i)part\b|\(?[a-h]\)", line):
            continue  # a comment, and not a Markdown heading
        before_any_comment, _, _ = line.partition("#")
        for piece in _NEXT_PART.split(_SPACED_NAME.sub(r"\1\2", before_any_comment)):
            yield re.sub(r'^([a-h])": "?([^"]*)"?[,}]*$', r"\1: \2", piece.strip())  # a choice in JSON


def _looks_like_an_answer(line: str) -> bool:
    if size_unit_in(line, after_a_number=True) or _ENDS_IN_A_DECIMAL.search(line):
        return True
    return bool(_NAME_THEN_A_NUMBER.search(line) or re.fullmatch(r"\d*[.,]?\d+", line))


def _with_decimal_mark(entries: dict[str, Entry]) -> dict[str, Entry]:
    """The entries, with 1,600 settled by the decimal mark that the student's other results prove."""
    numbers = [re.match(NUMBER, entry.result) for entry in entries.values()]
    marks = {decimal_mark(number[0]) for number in numbers if number} - {None}
    if len(marks) != 1:
        return entries
    mark = marks.pop()
    return {
        key: replace(entry, decimal=mark if "," in entry.result else None) for key, entry in entries.items()
    }
