"""A page's parts as JSON, typeset as in a report, for a browser to build without reading any markup."""

import re
from collections.abc import Iterable
from html import unescape
from typing import Any

from levtool.writers.html import fact_markup, text_markup
from levtool.writers.pages import Facts, Heading, Part, Table, Verbatim
from levtool.writers.pages.advice import without_advice

Typeset = list[str | dict[str, str]]
Block = dict[str, Any]

_SCRIPT = re.compile(r"(<su[bp]>.*?</su[bp]>)")


def pieces(text: str) -> Typeset:
    """Plain text, with each subscript and power apart.

    >>> pieces("C_A0 < 2 mol/dm3")
    ['C', {'sub': 'A0'}, ' < 2 mol/dm³']
    """
    return _pieces_of(text_markup(text))


def blocks(parts: Iterable[Part]) -> list[Block]:
    """Headings, paragraphs, facts and tables. Notes are left to the caller, who words their options."""
    made: list[Block] = []
    for part in parts:
        match part:
            case Heading(text):
                made.append({"heading": pieces(text)})
            case Facts(lines):
                said = {label: text for label, text in lines.items() if text}
                facts = [[pieces(label), _pieces_of(fact_markup(label, said[label]))] for label in said]
                made.append({"facts": facts})
            case Table(headers, rows, align):
                cells = [list(map(pieces, row)) for row in rows]
                made.append({"table": {"headers": list(map(pieces, headers)), "rows": cells, "align": align}})
            case Verbatim():
                made.append({"paragraph": [part]})
            case str():
                made.append({"paragraph": pieces(without_advice(part))})
    return made


def _pieces_of(markup: str) -> Typeset:
    """Users' own words are escaped in the markup, so its only tags are ours."""
    typeset: Typeset = []
    for piece in filter(None, _SCRIPT.split(markup)):
        if piece.startswith("<"):
            typeset.append({piece[1:4]: unescape(piece[len("<sub>") : -len("</sub>")])})
        else:
            typeset.append(unescape(piece))
    return typeset
