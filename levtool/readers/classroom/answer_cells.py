"""The name of an answer in a label or a question, and what is written for it."""

import re
from functools import lru_cache
from typing import NamedTuple

from levtool.homework.answers import Entry
from levtool.homework.names import answer_key, part_named
from levtool.readers.cells.grid import ERROR_VALUE, OTHER, Grid, Percent, kind_of
from levtool.readers.classroom.answer_names import (
    ANSWER_NAME,
    KIND,
    LOOSE_NAME,
    key_of,
    split_part,
    under_part,
)
from levtool.readers.tables.columns import fault_of
from levtool.units.numbers import plain
from levtool.units.unit import as_unit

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
_IN_WORDS_AND_A_SYMBOL = re.compile(
    rf"(?i:(?:cstr|pfr|pbr|reactor|outlet|volume|conversion|space time|of|the)[,:]? )+"
    rf"(?P<symbol>{ANSWER_NAME})"
)
_WHICH = re.compile(r"(?i)\b(?:which|choose|choice)\b")
_PART_IN_A_SENTENCE = re.compile(r"(?i)\b(?:in|for|of) part \(?([a-z])\b")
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
    text = plain(label[:_LONGEST_LABEL]).rstrip("=: ")
    part, name = split_part(text)
    if part and not name:
        return AnswerLabel(f"{part}.", None)
    key = _key_of_label(name)
    if key:
        return AnswerLabel(under_part(part, key), None)
    if re.fullmatch(r"[a-h] \([a-h](?:(?:,| or|/) ?[a-h])+\)", text):  # d (b or c)
        return AnswerLabel(f"{text[0]}.", None)
    unit = None
    ending = _UNIT_AT_THE_END.search(name)
    if ending:
        name = name[: ending.start()].strip()
        unit = ending["in_brackets"] or ending["bare"]
    if unit and (_MARKS.search(unit) or re.fullmatch(LOOSE_NAME, unit)):
        unit = None
    if unit and re.fullmatch(ANSWER_NAME, unit) and _key_of_label(name):
        name, unit = unit, None  # "CSTR volume (V1)"
    key = _key_of_label(name)
    if key:
        return AnswerLabel(under_part(part, key), unit)
    if part and not name:
        return AnswerLabel(f"{part}.", unit)
    if re.match(r"(?i)part\b", text) and part_named(text):
        return AnswerLabel(str(part_named(text)), None)
    return None


def _key_of_label(name: str) -> str | None:
    """The key of a label without its unit, which may say it twice: "CSTR volume, V1"."""
    if name.lower() == "batch":
        return None  # in a class sheet, the year's intake of students
    twice = _IN_WORDS_AND_A_SYMBOL.fullmatch(name)
    if twice:
        name = twice["symbol"]
    if re.fullmatch(f"{ANSWER_NAME}|{LOOSE_NAME}", name):
        return key_of(name)
    if _UNIT_AT_THE_END.search(name) or name in ("v", "t", "w"):  # alone, v is a flow and t a clock
        return None
    return answer_key(name)


def answer_asked(question: str) -> AnswerLabel | None:
    """The same for a form's question, which has words around the name and may mention other answers.

    >>> answer_asked("With X1 = 0.4, what is V2 in dm3?")
    AnswerLabel(key='V2', unit='dm3')
    """
    text = plain(question[:_LONGEST_LABEL])
    label = answer_named(text)
    if label and not _is_a_remark(label.unit):
        return label
    part, text = split_part(text)
    mentioned = _PART_IN_A_SENTENCE.search(text)
    if part is None and mentioned:
        part = mentioned[1].lower()
    if part and _WHICH.match(text):
        return AnswerLabel(f"{part}.", None)
    name = _name_asked_for(text)
    if name is None and part:
        name = _loose_name_asked_for(text)
    key = key_of(name[0]) if name else None
    if name is None or key is None:
        return None
    if key.startswith("X"):
        return AnswerLabel(under_part(part, key), "%" if _IN_PERCENT.search(text) else None)
    other_words = f"{text[: name.start()]} {text[name.end() :]}"
    if key.startswith("CA"):
        return AnswerLabel(under_part(part, key), _concentration_unit_in(other_words))
    return AnswerLabel(under_part(part, key), size_unit_in(other_words, after_a_number=False))


def _concentration_unit_in(text: str) -> str | None:
    for word in re.findall(r"(?:[(\[]|\bin )([A-Za-z][\w^/]*)", text):
        unit = as_unit(word)
        if unit and unit.kind in ("concentration", "density"):
            return str(word)
    return None


def _is_a_remark(unit: str | None) -> bool:
    """Whether what stood in a unit's place is some other phrase, as in "V1 (the first tank)"."""
    return unit is not None and " " in unit and as_unit(unit) is None


def _name_asked_for(question: str) -> re.Match[str] | None:
    """The first name after a word such as "find", or else the first name."""
    names = []
    for name in re.finditer(ANSWER_NAME, question):
        # In a sentence, small letters mostly mean something else: v0 is a flow.
        if not re.fullmatch(r"[vwx]_?\d+|t[02-9]|C_?A0", name[0]):
            names.append(name)
    # A kind may only describe the reactor whose number follows: "the PFR volume needed, V2".
    names = [name for name in names if not KIND.search(name[0])] or names
    if not names:
        return None
    asking = _ASKING.search(question)
    if asking:
        for name in names:
            if name.start() > asking.start():
                return name
    return names[0]


def _loose_name_asked_for(question: str) -> re.Match[str] | None:
    """The first quantity that is not given a value: the volume of "For X = 0.8, find the volume"."""
    for name in re.finditer(rf"{LOOSE_NAME}(?! ?=)", question):
        if not KIND.fullmatch(name[0]):
            return name
    return None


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
    """Add an answer. A result replaces its working; two that differ are left for the instructor."""
    earlier = entries.get(key)
    is_empty = earlier is not None and not earlier.text and (entry.text or not earlier.fault)
    if earlier is None or is_empty or (earlier.is_working and entry.text):
        entries[key] = entry
    elif entry.text and not entry.is_formula and not earlier.agrees_with(entry):
        fault = f'it is given twice, as "{earlier.text}" and "{entry.text}".'
        entries[key] = Entry(f"{earlier.text}; {entry.text}", fault=fault)
