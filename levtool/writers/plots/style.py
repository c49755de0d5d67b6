"""What the plots share: colours that read in greyscale and for the colour-blind, titles and file formats."""

import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

INK, GREY, BLUE, ORANGE, RED = "#1b1f24", "#6b7280", "#0072b2", "#b97a00", "#c44500"
PALE_BLUE, PALE_ORANGE = "#e3f0f9", "#f3cf8e"
SIZE = 7.2, 5.2
POINTS: dict[str, Any] = {"marker": "o", "linestyle": "none", "color": INK, "markerfacecolor": "white"}
_SETTINGS = {
    "font.size": 10,
    "svg.hashsalt": "levtool",
    "pdf.fonttype": 42,
    "hatch.linewidth": 0.5,
    "text.usetex": False,
}
_METADATA = {"svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]), "pdf": {"CreationDate": None}}
_SYMBOLS = {
    "F_A0/(-rA)": r"$F_{A0}\,/\,(-r_A)$",
    "C_A0/((-rA)(1 + eps X))": r"$C_{A0}\,/\,[(-r_A)(1+\varepsilon X)]$",
    "C_A0/(-rA)": r"$C_{A0}\,/\,(-r_A)$",
    "C_A/C_A0": "$C_A/C_{A0}$",
    "-rA/F_A0": "$-r_A/F_{A0}$",
    "-rA": "$-r_A$",
    "C_A": "$C_A$",
}


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def new_figure() -> Figure:
    """A figure that needs no display."""
    figure = Figure(figsize=SIZE)
    FigureCanvasAgg(figure)
    return figure


def figure_bytes(figure: Figure, kind: str) -> bytes:
    stream = BytesIO()
    options = {"pil_kwargs": {"compress_level": 3}} if kind == "png" else {}
    figure.savefig(stream, format=kind, dpi=200, metadata=_METADATA.get(kind), **options)  # type: ignore[arg-type]
    return stream.getvalue()


def raised(text: str) -> str:
    """dm3 as dm³."""
    return re.sub(
        r"\b(m|dm|cm|mm|ft|in|L|mol|min|s|h)([23])\b", lambda found: found[1] + "²³"[int(found[2]) - 2], text
    )


def typeset(title: str) -> str:
    """An axis title with its symbols set. Any other $ in it is text."""
    pattern = "|".join(map(re.escape, _SYMBOLS))
    return re.sub(pattern, lambda found: _SYMBOLS[found[0]], raised(title).replace("$", r"\$"))


def dress(ax: Axes, across: str | None, up: str, title: str | None = None) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_xlabel(typeset(across or ""))
    ax.set_ylabel(typeset(up))
    if title:
        lines = textwrap.wrap(re.sub(r"[\x00-\x1f]", " ", title), 56, max_lines=2, placeholder=" ...")
        ax.set_title("\n".join(lines), loc="left", fontsize=11, parse_math=False)


def panels(figure: Figure, count: int, heights: list[float] | None = None) -> list[Axes]:
    """Axes one above the other, with one scale across."""
    figure.set_layout_engine("constrained")
    return list(figure.subplots(count, sharex=True, squeeze=False, height_ratios=heights)[:, 0])
