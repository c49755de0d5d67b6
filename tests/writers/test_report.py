"""The worked solution, on the terminal and as a page."""

import re
from pathlib import Path

import levtool

from engines import in_chromium, needs_chromium
from support import BOOK, BOOK_STAGES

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
