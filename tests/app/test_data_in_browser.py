"""The data panel in a real browser. All the tables are synthetic."""

import base64
import io
import re

import numpy as np
import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

import levtool

RATES = "F_A0 = 1 mol/s\nX,-rA (mol/L/s)\n0,0.0100\n0.4,0.0080\n0.8,0.0020\n"
TRANSFER = """(element, [kind, text, name]) => {
    const data = new DataTransfer();
    name ? data.items.add(new File([text], name)) : data.setData("text/plain", text);
    const settings = {bubbles: true, cancelable: true, clipboardData: data, dataTransfer: data};
    const Kind = kind === "paste" ? ClipboardEvent : DragEvent;
    element.dispatchEvent(new Kind(kind, settings));
}"""


@pytest.fixture
def panel(page):
    panel = page.locator("#size-view .data")
    expect(panel).to_contain_text("5 rows", timeout=20_000)
    return panel


def choose(panel, name, content):
    buffer = content.encode() if isinstance(content, str) else content
    file = {"name": name, "mimeType": "image/png" if name.endswith(".png") else "", "buffer": buffer}
    panel.locator("input[type=file]").set_input_files(file)


def problem_on(page):
    return page.evaluate("import('./js/problem.js').then((module) => module.problem())")


def design_on(page, stages):
    problem = problem_on(page)
    files = {name: base64.b64decode(content) for name, content in problem["files"].items()}
    return levtool.size(problem["source"], stages, files=files, **problem["options"])


def test_a_bad_file_loses_nothing_and_a_new_one_inherits_nothing(page, panel):
    before = problem_on(page)
    choose(panel, "<b>notes.pdf", "%PDF-1.4")
    expect(panel).to_contain_text("<b>notes.pdf is not a table that levtool reads")
    assert problem_on(page) == before

    choose(panel, "plant.toml", 'table = "rates.csv"\nstages = ["cstr:0.8"]\n')
    expect(panel).to_contain_text("plant.toml needs rates.csv")
    assert problem_on(page) == before
    page.locator("h1").evaluate(TRANSFER, ["drop", RATES, "rates.csv"])
    expect(panel.locator("h2")).to_have_text("plant.toml")
    assert (problem_on(page)["options"], problem_on(page)["stages"]) == ({}, None)
    expect(page.locator("#size-view .design")).to_contain_text("400 L")

    panel.get_by_role("button", name="Go back").click()
    assert problem_on(page) == before
    panel.get_by_label("Worked examples").select_option("examples/butane.toml")
    expect(panel).to_contain_text("kmol/m3/h")


def test_pasted_cells_get_a_unit_and_an_edit_keeps_the_design(page, panel):
    panel.get_by_role("button", name="Edit the rows").click()
    page.get_by_label("Rate, −rA, row 4").evaluate(TRANSFER, ["paste", "0,006\r\n0,004\r\n", None])
    page.wait_for_timeout(100)  # for the browser to store it
    page.reload()
    expect(page.get_by_label("Rate, −rA, row 1")).to_have_value("0.010")
    page.get_by_role("button", name="Use this table").click()
    expect(panel.locator("h2")).to_have_text("cstr_pfr_cstr-edited.csv")
    assert design_on(page, problem_on(page)["stages"]).stages[2].size == pytest.approx(2 * 0.1 / 0.004)

    page.locator("body").evaluate(TRANSFER, ["paste", "X\t-rA\r\n0\t2\r\n0,5\t1\r\n", None])
    panel.get_by_label("The file gives the rates no unit").select_option("mol/L/min")
    expect(panel).to_contain_text("2 rows · X from 0 to 0.5 · −rA in mol/L/min")
    assert problem_on(page)["options"] == {"rate_unit": "mol/L/min"}


def test_a_doubtful_file_is_settled_by_picking(page, panel):
    choose(panel, "lab.csv", "Catalyst,p,q\nold,0,1\nold,0.8,2\nnew,0,3\nnew,0.8,6\n")
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_role("button", name="Use this table")).to_be_disabled()
    expect(dialog.get_by_role("cell", name="Catalyst")).to_be_visible()
    assert not re.search("--|`|=", dialog.inner_text())
    picks = {
        "Column of X or CA": "B: p",
        "It holds": "Conversion, X",
        "Column of rates": "C: q",
        "They are": "FA0/(−rA)",
        "Their unit": "m3",
        "Rows where Catalyst is": "new",
    }
    for label, choice in picks.items():
        dialog.get_by_label(label, exact=True).select_option(label=choice)
    dialog.get_by_role("button", name="Use this table").click()
    expect(panel.locator("h2")).to_have_text("lab.csv")
    design = design_on(page, "cstr:0.8")
    assert (design.total, design.unit) == (pytest.approx(0.8 * 6), "m3")


def on_paper(x, y):
    """The pixel of a point, on a scan that is turned by three degrees."""
    turn = np.radians(3)
    across, up = 900 * x, 1.2 * y
    return 120 + across * np.cos(turn) - up * np.sin(turn), 840 - across * np.sin(turn) - up * np.cos(turn)


def scan():
    picture = Image.new("RGB", (1100, 900), "white")
    pen = ImageDraw.Draw(picture)
    pen.line([on_paper(0, 600), on_paper(0, 0), on_paper(1, 0)], "black", 2)
    pen.line([on_paper(x, 100 / (1 - x)) for x in np.linspace(0, 0.82, 99)], "black", 3)
    picture.save(stream := io.BytesIO(), "png")
    return stream.getvalue()


def test_a_traced_picture_gives_the_known_size(page, panel):
    sent = []
    page.on("request", lambda request: sent.append(request.post_data or ""))
    choose(panel, "figure.png", scan())
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("Mark x1")
    box = dialog.locator(".board img").bounding_box()

    def on_screen(x, y):
        across, down = np.array(on_paper(x, y)) * box["width"] / 1100
        return round(box["x"] + across), round(box["y"] + down)

    for mark in [(0, 0), (1, 0), (0, 0), (0, 600)]:
        page.mouse.click(*on_screen(*mark))
    for x in np.linspace(0, 0.7, 8):
        page.mouse.click(*on_screen(x, 100 / (1 - x)))
    page.mouse.click(*on_screen(0.3, 500))
    dialog.get_by_role("button", name="Undo").click()
    page.mouse.click(*on_screen(0.9, 300))
    page.mouse.down()
    page.mouse.move(*on_screen(0.8, 500), steps=2)
    page.mouse.up()
    dialog.locator(".surface").press("Enter")
    dialog.get_by_role("button", name="Point 10").press("Delete")
    for mark, value in {"x1": "0", "x2": "1", "y1": "0", "y2": "600"}.items():
        dialog.get_by_label(f"Value at {mark}").fill(value)
    vertical = dialog.get_by_role("group", name="Vertical axis")
    vertical.get_by_label("It shows").select_option("levenspiel")
    vertical.get_by_label("Its unit", exact=True).select_option("L")
    dialog.get_by_role("button", name="Make the table").click()

    expect(panel.locator("h2 .tag")).to_have_text("traced")
    expect(panel).to_contain_text("9 rows · X from 0 to 0.8")
    assert design_on(page, "pfr:0.8").total == pytest.approx(100 * np.log(5), rel=0.01)
    assert not any("iVBOR" in body for body in sent)  # how a PNG starts, in base64
