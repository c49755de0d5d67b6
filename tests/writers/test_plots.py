from itertools import combinations
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from matplotlib.text import Text

import levtool
from levtool.writers.plots.levenspiel import caption

from support import BOOK, BOOK_STAGES, table

FEED = {"fa0": "2 mol/s"}
HARD = {
    "the book's": (BOOK, BOOK_STAGES, {}),
    "a very thin stage": (BOOK, "cstr:0.4 pfr:0.4001 cstr:0.401 pfr:0.8", {"rule": "simpson", "points": 5}),
    "ten stages": (BOOK, [f"{'cstr' if k % 2 else 'pfr'}:{0.08 * k:.2f}" for k in range(1, 11)], {}),
    "twenty thin stages": (BOOK, [f"cstr:{0.7 + 0.005 * k:.3f}" for k in range(20)], {}),
    "a hundred tanks": (BOOK, "cstr:0.8,n=100", {}),
    "a U": ("plateau.csv", "pfr:0.2 cstr:0.6 pfr:0.9,recycle=1", {"noise": "5%"}),
    "three decades": (
        table(lambda x: (1 - x) ** 3),
        "cstr:0.2 pfr:0.5 cstr:0.7 pfr:0.9",
        {"title": "A very long title " * 9},
    ),
    "to completion": ("first_order.csv", "cstr:0.5 cstr:0.5 pfr:1e5L", {}),
}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def texts(ax):
    ax.figure.canvas.draw()
    hidden = [
        label
        for tick in ax.yaxis.get_major_ticks()
        if tick.get_loc() > ax.get_ylim()[1]
        for label in (tick.label1,)
    ]
    return [
        text
        for text in ax.figure.findobj(Text)
        if text.get_visible() and text.get_text().strip() and text not in hidden
    ]


@pytest.mark.parametrize("name", HARD)
def test_labels_neither_overlap_nor_leave_the_figure(name):
    source, stages, options = HARD[name]
    design = levtool.size(source, stages, **FEED, **options)
    ax = levtool.plot(design)
    boxes = [(text.get_text(), text.get_window_extent()) for text in texts(ax)]
    for label, box in boxes:
        assert ax.figure.bbox.contains(*box.p0) and ax.figure.bbox.contains(*box.p1), label  # noqa: PT018
    for (one, box), (other, other_box) in combinations(boxes, 2):
        assert not box.overlaps(other_box), (one, other)
    labels = [
        text.get_text() for text in ax.texts if text.get_text().startswith(("CSTR", "PFR", "100 CSTRs"))
    ]
    assert len(labels) == len(design.problem.stages)


def test_what_the_plot_shows():
    _, ax = plt.subplots()
    levtool.plot(levtool.size(BOOK, "cstr:0.4 pfr:0.85", rule="trapezoid", extrapolate=True, **FEED), ax=ax)
    words = " ".join(text.get_text() for text in texts(ax))
    for shown in (
        "CSTR 1\n100 dm³",
        "0.85",
        "(dm³)",
        "trapezoid rule",
        "Points of the rule",
        "Extrapolated",
        "95% band",
    ):
        assert shown in words
    assert [line.get_linestyle() for line in ax.lines if line.get_label() == "Extrapolated"] == ["--"]


def test_the_operating_line_passes_through_every_steady_state():
    design = levtool.size("plateau.csv", "cstr:30L", fa0="300 mol/min", interp="linear")
    [states] = [line for line in levtool.plot(design).lines if line.get_label() == "Steady states"]
    assert (states.get_xdata() * states.get_ydata()).tolist() == pytest.approx([30] * 3)


def test_a_profile_along_the_tubes():
    design = levtool.size("first_order.csv", "pfr:0.75,diameter=5cm,length=10m", v0="1 L/min")
    ax = levtool.plot(design, plot_kind="profile")
    length, x = ax.lines[0].get_data()
    assert x == pytest.approx(1 - 0.25 ** (length / 10))
    assert "Length" in ax.figure.axes[2].get_xlabel()


def test_dollars_in_a_title_are_text():
    levtool.save(levtool.size(BOOK, BOOK_STAGES, title=r"From $5 to $\frac{ 9", **FEED), "plot.svg")
    assert r"From $5 to $\frac{ 9" in Path("plot.svg").read_text("utf-8")


def test_symbols_are_set_in_the_caption_and_the_labels():
    design = levtool.size(BOOK, "cstr:0.7,parallel=2", fa0="2e-9 mol/s", interp="linear")
    words = " ".join(text.get_text() for text in texts(levtool.plot(design)))
    for shown in ("2 × CSTR", "× 10⁻⁷ dm³", "$-r_A$"):
        assert shown in words
    assert "rA" not in words


@pytest.mark.parametrize("answer", [r"$\frac{ -rA $", r"\C_A \-rA \$", "$C_A$$", "-rA-rA r'_A"])
def test_a_students_answer_cannot_break_the_caption(answer):
    _, ax = plt.subplots()
    ax.plot([0, 1], label="Curve")
    caption(ax, f"V1 = {answer}: the height is F_A0/(-rA).")
    assert any(text.get_text().startswith("V1 = ") for text in texts(ax))
