"""The parts of a page. A result is set out in these once, for the terminal and for HTML alike."""

from collections.abc import Sequence
from dataclasses import dataclass


class Verbatim(str):
    """A user's own text, such as an id or an answer, which a page shows exactly as it is."""


@dataclass(frozen=True)
class Heading:
    text: str
    minor: bool = False


@dataclass(frozen=True)
class Facts:
    """Short lines, each with a label. One with nothing to say is left out."""

    lines: dict[str, str | None]


@dataclass(frozen=True)
class Table:
    """`align` has an l or an r for each column."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    total: Sequence[str] | None = None


@dataclass(frozen=True)
class Notes:
    """`names` are users' own words within the items, such as ids."""

    items: Sequence[str]
    title: str = "Notes"
    names: Sequence[str] = ()


@dataclass(frozen=True)
class Math:
    """An equation, in plain text and in MathML."""

    text: str
    markup: str


@dataclass(frozen=True)
class Picture:
    """An SVG drawing, which the terminal leaves out."""

    svg: str


Part = str | Heading | Facts | Table | Notes | Math | Picture
