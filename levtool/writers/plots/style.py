"""What the plots share: colours that read in greyscale and for the colour-blind, titles and file formats."""

import re
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from levtool.writers.pages import typography
from levtool.writers.pages.users_words import rewrite_ours

INK, GREY, BLUE, ORANGE, RED = "#1b1f24", "#6b7280", "#0072b2", "#b97a00", "#c44500"
PALE_BLUE, PALE_ORANGE = "#e3f0f9", "#f3cf8e"
_OVER_CAPTION = (0.125, 0.225, 0.83, 0.675)  # left, bottom, width and height, as shares of the figure
SIZE = 7.2, 5.2  # inches
_PANELS_THAT_FIT = 3  # for more, the figure grows
POINTS: dict[str, Any] = {"marker": "o", "linestyle": "none", "color": INK, "markerfacecolor": "white"}
_SETTINGS: dict[Any, Any] = {
    "font.size": 10,
    "svg.hashsalt": "levtool",  # so that the same plot is the same file
    "pdf.fonttype": 42,  # TrueType, so that the text can be searched
    "hatch.linewidth": 0.5,
}
_SAVE_OPTIONS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},
    "svg": {"metadata": {"Date": None, "Creator": None, "Format": None, "Type": None}},
    "pdf": {"metadata": {"CreationDate": None}},
}
# Quantities that are set as one formula, longest first.
_FORMULAS = {
    "C_A0/((-rA)(1 + eps X))": r"$C_{A0}\,/\,[(-r_A)(1+\varepsilon X)]$",
    "F_A0/(-rA)": r"$F_{A0}\,/\,(-r_A)$",
    "C_A0/(-rA)": r"$C_{A0}\,/\,(-r_A)$",
    "C_A/C_A0": "$C_A/C_{A0}$",
    "P/P0": "$P/P_0$",
    "-rA/F_A0": "$-r_A/F_{A0}$",
    "-rA": "$-r_A$",
}
# matplotlib's settings, fonts and formula parser are shared by the whole process, and none is safe in
# threads. So one plot is drawn or rendered at a time.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def house_style() -> Iterator[None]:
    """Draw with levtool's own settings, whatever the program's are, and put the program's back afterwards."""
    with _ONE_AT_A_TIME, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def new_figure() -> Figure:
    """A figure that needs no display."""
    figure = Figure(figsize=SIZE)
    FigureCanvasAgg(figure)
    return figure


def figure_bytes(figure: Figure, extension: str) -> bytes:
    stream = BytesIO()
    figure.savefig(stream, format=extension, dpi=200, **_SAVE_OPTIONS[extension])
    return stream.getvalue()


def panels(figure: Figure, heights: Sequence[float]) -> list[Axes]:
    """Axes one above the other, with one scale across."""
    figure.set_layout_engine("constrained")
    if len(heights) > _PANELS_THAT_FIT:
        figure.set_figheight(SIZE[1] * (len(heights) + 1) / (_PANELS_THAT_FIT + 1))
    return list(figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0])


def axes_over_caption(figure: Figure) -> Axes:
    """Axes of a fixed size, since labels are placed by it, with room below for a legend and a caption."""
    return figure.add_axes(_OVER_CAPTION)


def tiles_over_captions(figure: Figure, count: int) -> list[Axes]:
    """Several such axes, two to a row. The figure grows, so that each keeps its size."""
    columns, rows = min(count, 2), (count + 1) // 2
    figure.set_size_inches(SIZE[0] * columns, SIZE[1] * rows)
    left, bottom, width, height = _OVER_CAPTION
    axes = []
    for place in range(count):
        row, column = divmod(place, columns)
        corner = (column + left) / columns, (rows - 1 - row + bottom) / rows
        axes.append(figure.add_axes((*corner, width / columns, height / rows)))
    return axes


def size_in_points(ax: Axes) -> tuple[float, float]:
    box = ax.get_window_extent()
    return box.width * 72 / ax.figure.dpi, box.height * 72 / ax.figure.dpi


def typeset(text: str) -> str:
    r"""Text with its units, signs and symbols set for matplotlib. Any $ of its own stays text.

    >>> print(typeset("2 x 3 dm3 on 1/(-rA), $5"))
    2 × 3 dm³ on 1/($-r_A$), \$5
    """
    return rewrite_ours(text.replace("$", r"\$"), _with_symbols)


def _with_symbols(text: str) -> str:
    # A backslash in front of a formula would turn its opening $ into text.
    formula = rf"(?<![\\\w])({'|'.join(map(re.escape, _FORMULAS))})(?!\w)"
    pieces = []
    for piece in re.split(formula, text):
        if piece in _FORMULAS:
            pieces.append(_FORMULAS[piece])
        elif "\\" in piece:
            pieces.append(typography.typeset(piece))
        else:
            pieces.append(typography.with_subscripts(typography.typeset(piece), "${letter}_{{{index}}}$"))
    return "".join(pieces)


def dress(ax: Axes, across: str | None, up: str, title: str | None = None) -> None:
    """Name the axes, and take away the frame at the top and the right."""
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_xlabel(typeset(across or ""))
    ax.set_ylabel(typeset(up))
    if title:
        set_title(ax, title)


def shortened(text: str, most: int) -> str:
    """A user's text on one line, of at most so many characters."""
    text = re.sub(r"[\x00-\x1f]", " ", text)
    if len(text) <= most:
        return text
    return text[: most - 1] + "…"


def set_title(ax: Axes, title: str) -> None:
    """A title may be the user's own, so it is not typeset."""
    lines = textwrap.wrap(re.sub(r"[\x00-\x1f]", " ", title), 56, max_lines=2, placeholder=" ...")
    ax.set_title("\n".join(lines), loc="left", fontsize=11, parse_math=False)
