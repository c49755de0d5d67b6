"""The worked solution, on the terminal and as a page."""

import json
import re
from html import unescape
from pathlib import Path

import openpyxl
import pytest

import levtool
from levtool.writers.html import html_page
from levtool.writers.pages import Notes

from engines import in_chromium, needs_chromium
from support import BOOK, BOOK_STAGES, write

TITLE = '<script>document.title = "ran"</script><img src=x>'
STAGES = ["cstr:10L", "pfr:0.5,recycle=1,diameter=5cm,length=2m", "cstr:0.7,n=2,parallel=2", "pfr:5L|cstr:8L"]


def test_steps_read_as_a_textbook(run):
    words = run("size examples/cstr-pfr-cstr.toml --steps").words
    assert "F_A0/(-r_A) = (2 mol/s)/(0.008 mol/dm3/s) = 250 dm3 V = 250 x (0.4 - 0) = 100 dm3" in words
    assert "0.55 362.5 0.2 72.5" in words
    assert "V = 0.15/3 (250 + 4 x 362.5 + 700) = 120 dm3" in words


def test_steps_of_other_kinds(run):
    words = run(f"size plateau.csv {' '.join(map(repr, STAGES))} --fa0 300mol/min --steps").words
    for shown in (
        "solved for the outlet",
        "(R + 1) integral from X_mix",
        "tubes",
        "V_each",
        "Branch 2 takes",
    ):
        assert shown in words
    assert "C_A0/((-r_A) (1 + eps X))" in run("size first_order.csv batch:0.5 --epsilon 1 --steps").words


def test_the_page_escapes_text_and_refers_to_nothing_outside():
    levtool.save(levtool.size(BOOK, BOOK_STAGES, fa0="2 mol/s", title=TITLE), "report.html")
    page = Path("report.html").read_text("utf-8")
    assert "&lt;script&gt;" in page
    assert not re.search(r"<script|<img|<link|@import|(?:src|href)=\"(?!#)|url\((?!#)", page)


@needs_chromium
def test_the_page_in_a_browser():
    design = levtool.size("plateau.csv", STAGES, fa0="300 mol/min", title=TITLE)
    page = levtool.save(design, "report.html")[0].read_text("utf-8")
    assert "Content Security Policy" not in (loaded := in_chromium("report.html", "--dump-dom")).stderr
    assert "<title>&lt;script&gt;" in loaded.stdout

    # A copy without the policy, so that a script of ours can measure what was laid out.
    probe = """<script>
      const top_of = (node) => node.getBoundingClientRect().top, fraction = document.querySelector("mfrac");
      const stacked = top_of(fraction.children[1]) > top_of(fraction.children[0]) + 8;
      const drawn = [...document.querySelectorAll("figure > svg")]
      .filter((each) => each.clientHeight > 100).length;
      document.title = [stacked, drawn, document.documentElement.scrollWidth <= innerWidth].join();
    </script>"""
    Path("probe.html").write_text(
        re.sub("<meta http-equiv[^>]*>", "", page).replace("</body>", probe), "utf-8"
    )
    assert (
        "<title>true,2,true</title>"
        in in_chromium("probe.html", "--dump-dom", "--window-size=800,600").stdout
    )
    in_chromium("report.html", "--print-to-pdf=report.pdf")
    assert Path("report.pdf").read_bytes().startswith(b"%PDF")


@needs_chromium
@pytest.mark.usefixtures("blank_plots")
def test_every_fraction_is_stacked_in_a_browser():
    designs = [
        levtool.size("examples/cstr-pfr-cstr.toml"),
        levtool.size("plateau.csv", STAGES, fa0="300 mol/min"),
        levtool.size("first_order.csv", "batch:0.5", epsilon=1),
    ]
    pages = "".join(levtool.save(design, "report.html")[0].read_text("utf-8") for design in designs)
    probe = """<script>
      const box = (node) => node.getBoundingClientRect();
      document.title = JSON.stringify([...document.querySelectorAll("mfrac")].map((fraction) => [
        [...fraction.children].map((part) => part.textContent),
        box(fraction.firstChild).bottom <= box(fraction.lastChild).top,
      ]));
    </script>"""
    Path("probe.html").write_text(re.sub("<meta http-equiv[^>]*>", "", pages) + probe, "utf-8")
    title = re.search("<title>(.*?)</title>", in_chromium("probe.html", "--dump-dom").stdout)[1]
    fractions = json.loads(unescape(title))
    assert [["2 mol/s", "0.008 mol/dm³/s"], True] in fractions
    assert all(len(parts) == 2 and stacked for parts, stacked in fractions)


def page_of(result):
    """The page without its style and its plot."""
    page = levtool.save(result, "page.html")[0].read_text("utf-8")
    return re.sub(r"(?s)<style.*?</style>|<svg xmlns.*?</svg>|<!--.*?-->", "", page)


@pytest.mark.parametrize(
    "result",
    [
        lambda: levtool.size(BOOK, BOOK_STAGES, fa0="2 mol/s"),
        lambda: levtool.size("plateau.csv", "cstr:36L", fa0="300 mol/min", bulk_density="800 kg/m3"),
        lambda: levtool.size("first_order.csv", "batch:0.5", epsilon=1),
        lambda: levtool.size("noisy_rates.csv", "pfr:0.9", fa0=1, extrapolate=True),
        lambda: levtool.read({"X": [0, 0.5], "rate": [2, 1]}),
        lambda: levtool.rates("batch_run.csv", reactor="batch"),
        lambda: levtool.tabulate("A + B -> C", k="1 dm3/mol/min", feed="A=1mol/L,B=2mol/L", v0="1 L/min"),
        lambda: levtool.simulate("first_order.csv", "startup", volume="1 m3", v0="1 L/s"),
        lambda: levtool.example("cstr-pfr-cstr"),
    ],
)
@pytest.mark.usefixtures("blank_plots")
def test_a_page_is_typeset_and_names_no_flag(result):
    page = page_of(result())
    assert not re.findall(r"m3|\b[CFr]_A|-rA|\beps(?:ilon)?\b|\^|`|--\w|\s-o\b|state=", page)
    assert "<sub>A" in page


@pytest.mark.parametrize(
    ("note", "shown"),
    [
        ("F_A0/(-r'A) is 2e-05 dm3.", "F<sub>A0</sub>/(−r′<sub>A</sub>) is 2 × 10⁻⁵ dm³."),
        ("k is 2 L2/mol2/s, or 1 L0.5/s.", "k is 2 L²/mol²/s, or 1 L<sup>0.5</sup>/s."),
        ("Cell L2 of run-2 is empty.", "Cell L2 of run-2 is empty."),
        ("The highest is used; state=low picks the lowest.", "The highest is used."),
        ("It is low. Measure for longer, or give `baseline`.", "It is low. Measure for longer."),
        ('Warning: y rises. If it is 1/r, or C, use `column="y=CA (mol/L)"`.', "Warning: y rises."),
        ('Rows differ. `where="Lot=no. 2"` picks some. All are used.', "Rows differ. All are used."),
        ("The rows are exact (`noise=0`).", "The rows are exact."),
        ("Warning: `orders` does not name B.", "Warning: The orders setting does not name B."),
        ('Some are missing; `roster="class.csv"` lists them.', "Some are missing."),
        ('"`noise`; C_A0" is in m3_F_A0.csv.', '"`noise`; C_A0" is in m3_F_A0.csv.'),
    ],
)
def test_a_note_on_a_page(note, shown):
    assert f"<li>{shown}</li>" in unescape(html_page("", [Notes([note])]).decode())


@pytest.mark.usefixtures("quick_workbooks")
def test_each_reader_gets_a_note_in_their_own_terms(run):
    design = levtool.size("first_order.csv", "pfr:0.5", v0="1 L/min")
    assert "`noise" in design._repr_html_()
    assert "--noise" in run("size first_order.csv pfr:0.5 --v0 1L/min").words
    levtool.save(design, "design.xlsx")
    cells = [str(cell.value) for row in openpyxl.load_workbook("design.xlsx")["Design"] for cell in row]
    [note] = [cell for cell in cells if "scatter" in cell]
    assert "noise" not in note


def test_a_long_table_says_how_to_get_all_of_it(run):
    write("long.csv", "X,rate\n" + "".join(f"{k / 100},{1 - k / 100}\n" for k in range(50)))
    assert "21 of the 50 rows; --output writes them all" in run("show long.csv").words


@pytest.mark.usefixtures("blank_plots")
def test_users_words_are_not_typeset(run):
    title = "F_A0 in dm3; --rule eps"
    table = write("C_A0 in m3.csv", Path("cstr_pfr_cstr.csv").read_text("utf-8"))
    page = page_of(levtool.size(table, "cstr:0.4", fa0=2, title=title))
    assert f"<h1>{title}</h1>" in page
    assert "C_A0 in m3.csv" in page

    write("answers.csv", "Student,V1,V2\nC_A0,0.82 m3,eps; --rule\nm3,1,2\n")
    run("grade class/homework.toml answers.csv -o marks")
    feedback = Path("marks/feedback/C_A0.html").read_text("utf-8")
    for words in ("<dd>C_A0</dd>", ">0.82 m3</td>", ">eps; --rule</td>", "&quot;eps; --rule&quot;"):
        assert words in feedback
    summary = Path("marks/summary.html").read_text("utf-8")
    assert ">m3</td>" in summary
    assert "<li>C_A0 (row 2)" in summary


@pytest.mark.usefixtures("blank_plots")
def test_a_unit_of_one_letter_is_not_set_as_a_symbol():
    page = page_of(levtool.size("plateau.csv", STAGES, fa0="300 mol/min"))
    assert "<mtext>L</mtext>" in page
    assert "<mi>L</mi>" not in page


@pytest.mark.usefixtures("blank_plots")
def test_feedback_gives_the_stages_in_words(run):
    stages = '["cstr:0.4,n=2,parallel=3", "pfr:500L,recycle=1.5,state=low"]'
    write("set.toml", f'table = "isomerisation.csv"\nfa0 = "0.4 mol/s"\nstages = {stages}\n')
    assert (
        "CSTR to X = 0.4, 2 in series, 3 in parallel (give their total size); "
        "PFR of 500 L, recycle ratio 1.5, at its lowest steady state"
    ) in run("check set.toml -a V1=1", 1).words
