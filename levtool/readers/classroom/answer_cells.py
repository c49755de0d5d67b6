"""The name of an answer in a label or a question, and what is written for it."""

import re
from functools import lru_cache
from typing import NamedTuple

from levtool.homework.marking import Entry
from levtool.homework.scheme import answer_key
from levtool.readers.cells.grid import ERROR_VALUE, OTHER, Grid, Percent, kind_of
from levtool.readers.tables.columns import fault_of
from levtool.units.numbers import plain
from levtool.units.unit import as_unit

# An answer's name as a word of its own: V1, W_2, X_{A1}, t1, total or V total.
ANSWER_NAME = r"(?<![A-Za-z\d])(?:[VWtXvwx]_?\{?A?\d{1,4}\}?|(?i:(?:[VW][_ ]?)?total))(?![A-Za-z\d])"
_UNIT_AT_THE_END = re.compile(
    r"[(\[](?:in )?(?P<in_brackets>[^()\[\]]*)[)\]]\W*$"  # V1 (L), V1 [in L]:
    r"|(?: in |/ ?|, )(?P<bare>\S+?)[?.:]?$"  # V1 in L?, V1/L, V1, L
)
_MARKS = re.compile(r"(?i)\d ?(?:mark|point|pt)")  # V1 (2 marks)
_ASKING = re.compile(r"(?i)\b(?:what|find|calculate|compute|determine|give|enter)\b")
_IN_PERCENT = re.compile(r"(?i)(?<!\d)(?<!\d )%|per ?cent")  # "in %", but not "from 40 %"
# A word that may be a unit, with any number before it: "dm3", "120 L".
_WORD = re.compile(r"(?:(?P<number>(?<![A-Za-z\d^])\d[\d.,]*) ?)?(?P<word>[A-Za-z][A-Za-z\d^/]*|%)")
# Letters that would pass for seconds, days, grams or tonnes: "3 s.f.", "2 d.p.", "e.g.", "reactor's".
_NOT_UNITS = re.compile(r"(?i)\b(?:[sd]\.[fp]|e\.g)\b\.?|'[st]\b")
_LONGEST_LABEL = 300


class AnswerLabel(NamedTuple):
    """Which answer a label stands for, as `answer_key` spells it, and the unit that the label gives."""

    key: str
    unit: str | None


@lru_cache(maxsize=1024)  # every sheet of a class has the same labels
def answer_named(label: str) -> AnswerLabel | None:
    """The answer that a label names.

    >>> answer_named("V_1 (L)")
    AnswerLabel(key='V1', unit='L')
    """
    name = plain(label[:_LONGEST_LABEL])
    unit = None
    ending = _UNIT_AT_THE_END.search(name)
    if ending:
        name = name[: ending.start()]
        unit = ending["in_brackets"] or ending["bare"]
    key = answer_key(name)
    if not key:
        return None
    if unit and _MARKS.search(unit):
        unit = None
    return AnswerLabel(key, unit)


def answer_asked(question: str) -> AnswerLabel | None:
    """The same for a form's question, which has words around the name and may mention other answers.

    >>> answer_asked("With X1 = 0.4, what is V2 in dm3?")
    AnswerLabel(key='V2', unit='dm3')
    """
    text = plain(question[:_LONGEST_LABEL])
    label = answer_named(text)
    if label and not _is_a_remark(label.unit):
        return label
    name = _name_asked_for(text)
    if name is None:
        return None
    key = str(answer_key(name[0]))
    if key.startswith("X"):
        return AnswerLabel(key, "%" if _IN_PERCENT.search(text) else None)
    other_words = f"{text[: name.start()]} {text[name.end() :]}"
    return AnswerLabel(key, size_unit_in(other_words, after_a_number=False))


def _is_a_remark(unit: str | None) -> bool:
    """Whether what stood in a unit's place is some other phrase, as in "V1 (the first tank)"."""
    return unit is not None and " " in unit and as_unit(unit) is None


def _name_asked_for(question: str) -> re.Match[str] | None:
    """The first name after a word such as "find", or else the first name."""
    names = []
    for name in re.finditer(ANSWER_NAME, question):
        # In a sentence, small letters mostly mean something else: v0 is a flow.
        if name[0][0].isupper() or name[0] in ("total", "t1"):
            names.append(name)
    if not names:
        return None
    asking = _ASKING.search(question)
    if asking:
        for name in names:
            if name.start() > asking.start():
                return name
    return names[0]


def size_unit_in(text: str, after_a_number: bool) -> str | None:
    """The first unit of a volume, mass or time in the text: one with a number before it, or one without."""
    for found in _WORD.finditer(_NOT_UNITS.sub(" ", text)):
        word = found["word"]
        if word in ("t", "d") or bool(found["number"]) != after_a_number:
            continue
        unit = as_unit(word)
        if unit is None:
            continue
        if unit.kind in ("volume", "mass"):
            return word
        # A time is also an ordinary word, as in "the second reactor", so it needs a bracket or an "in".
        if unit.kind == "time" and (
            after_a_number or re.search(rf"(?:[(\[]|\bin ){re.escape(word)}\b", text)
        ):
            return word
    return None


def entry_at(grid: Grid, row: int, column: int, unit: str | None) -> Entry:
    """The answer in a cell, whose label gives it `unit`."""
    cell = grid.cell(row, column)
    text = grid.text(row, column)
    if kind_of(cell) == OTHER or ERROR_VALUE.fullmatch(text):
        first_sentence, _, _ = fault_of(cell).partition(". ")  # the rest is a remedy for a rate table
        return Entry(text, fault=f"{first_sentence}.")
    if unit == "%" and isinstance(cell, Percent):
        return Entry(text)  # a fraction already
    return Entry(text, unit)


def add_entry(entries: dict[str, Entry], key: str, entry: Entry) -> None:
    """Add an answer. A blank never replaces one, and two that differ are left for the instructor."""
    earlier = entries.get(key)
    if earlier is not None and not entry.text:
        return
    if earlier is not None and earlier.text and earlier.text != entry.text:
        fault = f'it is given twice, as "{earlier.text}" and "{entry.text}".'
        entry = Entry(f"{earlier.text}; {entry.text}", fault=fault)
    entries[key] = entry
