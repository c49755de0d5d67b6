"""Which question each of a student's entries answers. Readers name entries without knowing the problem."""

from collections.abc import Mapping
from dataclasses import replace

from levtool.errors import LevtoolError
from levtool.homework.answers import Entry
from levtool.homework.names import TOTAL, Name, in_part, split_name
from levtool.homework.parts import Asked, HomeworkKey, PartKey


def matched(key: HomeworkKey, entries: Mapping[str, Entry]) -> tuple[dict[str, Entry], list[str]]:
    """The entries by the key's own standard names, and the names that fit no one question.

    A question without an answer is unreadable, and not missing, if one of those may be its answer.
    """
    found: dict[str, Entry] = {}
    unplaced = []
    for written, entry in entries.items():
        name = standard_name_in(key, written)
        if name is None:
            if not entry.is_blank:
                unplaced.append(written)
        elif name in found:
            found[name] = _one_of_two(found[name], entry, split_name(name).symbol == "X")
        else:
            found[name] = entry
    for part in key.parts:
        for question in part.questions:
            candidates = [each for each in unplaced if _may_answer(key, split_name(each), part, question)]
            if candidates and found.get(question.standard_name, Entry()).is_blank:
                alike = [each for each in candidates if split_name(each).symbol == question.symbol]
                fault = (
                    f"nothing is named {question.name}, but {as_shown((alike or candidates)[0])} may be it."
                )
                found[question.standard_name] = Entry(fault=fault)
    return found, unplaced


def standard_name_in(key: HomeworkKey, written: str) -> str | None:
    """The key's name for what a reader named `written`: V2 for V@pfr. None unless just one answer fits."""
    name = split_name(written)
    if not key.has_parts:
        # A letter before the name only numbers the student's lines.
        return _within(key.parts[0], name) if name.symbol else None
    if name.part is not None:
        part = next((part for part in key.parts if part.name == name.part), None)
        return _within(part, name) if part else None
    fitting = [part for part in key.parts if _within(part, name) in {q.standard_name for q in part.questions}]
    with_reactors = key.sized()
    if len(fitting) == 1 and (len(with_reactors) == 1 or name.symbol not in ("V", "X")):
        return _within(fitting[0], name)
    return None


def as_shown(written: str) -> str:
    name = split_name(written)
    if not name.symbol:
        return f"({name.part})"
    return written.replace(f"@{name.kind}", f"_{str(name.kind).upper()}")


def _within(part: PartKey, name: Name) -> str | None:
    if not name.symbol:
        return part.questions[0].standard_name if len(part.questions) == 1 else None
    if part.key is None:
        return None
    if name.symbol == TOTAL:
        own_name = TOTAL
    else:
        number = part.stage_number(name)
        if number is None:
            return None
        own_name = f"{name.symbol}{number}"
    asked = {question.standard_name for question in part.questions}
    size, total = in_part(part.name, "V1"), in_part(part.name, TOTAL)
    if (
        part.name
        and len(part.key.stages) == 1
        and own_name in ("V1", TOTAL)
        and len(asked & {size, total}) == 1
    ):
        return size if size in asked else total  # one reactor's size is the total
    return in_part(part.name, own_name)


def _may_answer(key: HomeworkKey, name: Name, part: PartKey, question: Asked) -> bool:
    if name.part is not None and any(each.name == name.part for each in key.parts):
        return name.part == part.name
    if not name.symbol:
        return False  # a letter that names no part
    return name.symbol == question.symbol or {name.symbol, question.symbol} == {"V", TOTAL}


def _one_of_two(first: Entry, second: Entry, is_conversion: bool) -> Entry:
    """One answer under two names."""
    if first.is_blank or (second.text and not first.text and not second.is_blank):
        return second
    if second.is_blank or not second.text or agree(first, second, is_conversion):
        return first
    return replace(first, fault=f'it is given twice, as "{first.text[:40]}" and "{second.text[:40]}".')


def agree(first: Entry, second: Entry, is_conversion: bool) -> bool:
    if first == second:
        return True
    try:
        one, other = first.quantity(is_conversion), second.quantity(is_conversion)
        if one.unit and other.unit and one.unit.kind != other.unit.kind:
            return False
        return abs(other.to(one.unit) - one.value) <= 1e-9 * abs(one.value)
    except LevtoolError:
        return False
