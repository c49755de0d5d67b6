"""The name of an answer in a label or a question, and what is written for it."""

import re
from functools import lru_cache

from levtool.homework.marking import Entry
from levtool.homework.scheme import answer_key
from levtool.readers.cells.grid import ERROR_VALUE, OTHER, Grid, Percent, kind_of
from levtool.readers.tables.columns import fault_of
from levtool.units.numbers import plain
from levtool.units.unit import as_unit

ANSWER_NAME = r"(?<![A-Za-z\d])(?:[VWtXvwx]_?\{?A?\d{1,4}\}?|(?i:(?:[VW][_ ]?)?total))(?![A-Za-z\d])"
_ASKING = re.compile(r"(?i)\b(?:what|find|calculate|compute|determine|give|enter)\b")
_WORD = re.compile(r"(?:(?P<number>(?<![A-Za-z\d^])\d[\d.,]*) ?)?(?P<word>[A-Za-z][A-Za-z\d^/]*|%)")


@lru_cache(maxsize=1024)  # every sheet of a class has the same labels
def answer_named(text: str) -> tuple[str, str | None] | None:
    """The answer that a label such as `V1 (L)` names, and its unit."""
    text = plain(text[:300])
    bracket = re.search(r"[(\[](?:in )?([^()\[\]]*)[)\]]\W*$|(?: in |/ ?|, )(\S+?)[?.:]?$", text)
    key = answer_key(text[: bracket.start()] if bracket else text)
    unit = (bracket[1] or bracket[2]) if bracket else None
    return (key, None if unit and re.search(r"(?i)\d ?(?:mark|point|pt)", unit) else unit) if key else None


def answer_asked(question: str) -> tuple[str, str | None] | None:
    """The same for a form's question, which has words around the name and may mention other answers."""
    text = plain(question[:300])
    names = [
        each for each in re.finditer(ANSWER_NAME, text) if each[0][0].isupper() or each[0] in ("total", "t1")
    ]
    named = answer_named(text)
    if named and (" " not in (named[1] or "") or as_unit(named[1] or "")):
        return named
    if not names:
        return None
    asking = _ASKING.search(text)
    name = next((each for each in names if asking and each.start() > asking.start()), names[0])
    key = str(answer_key(name[0]))
    if key[0] == "X":
        return key, "%" if re.search(r"(?i)(?<!\d)(?<!\d )%|per ?cent", text) else None
    return key, size_unit_in(f"{text[: name.start()]} {text[name.end() :]}", numbered=False)


def size_unit_in(text: str, numbered: bool) -> str | None:
    """The first unit of a volume, mass or time in the text: one with a number before it, or one without."""
    for found in _WORD.finditer(re.sub(r"(?i)\b(?:[sd]\.[fp]|e\.g)\b\.?|'[st]\b", " ", text)):
        unit = as_unit(found["word"]) if found["word"] not in ("t", "d") else None
        if unit is None or bool(found["number"]) != numbered:
            continue
        # A time is also an ordinary word, as in "the second reactor".
        marked = numbered or re.search(rf"(?:[(\[]|\bin ){re.escape(found['word'])}\b", text)
        if unit.kind in ("volume", "mass") or (unit.kind == "time" and marked):
            return found["word"]
    return None


def entry_at(grid: Grid, row: int, column: int, unit: str | None) -> Entry:
    cell, text = grid.cell(row, column), grid.text(row, column)
    if kind_of(cell) == OTHER or ERROR_VALUE.fullmatch(text):
        return Entry(text, fault=fault_of(cell).partition(". ")[0] + ".")
    return Entry(text, None if unit == "%" and isinstance(cell, Percent) else unit)


def add_entry(entries: dict[str, Entry], key: str, entry: Entry) -> None:
    old = entries.get(key)
    if old and old.text and entry.text and old.text != entry.text:
        entry = Entry(
            f"{old.text}; {entry.text}", fault=f'it is given twice, as "{old.text}" and "{entry.text}".'
        )
    if old is None or entry.text:
        entries[key] = entry
