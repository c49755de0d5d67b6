"""The Grade view in Chromium. Every class here is synthetic."""

import csv
import zipfile
from pathlib import Path

from playwright.sync_api import expect

# By hand: V1 = 1 mol/min x 0.5 / (0.5 mol/L/min) = 1 L, and V2 = 0.3 / 0.2 = 1.5 L.
PROBLEM = 'table = "rates.csv"\nfa0 = "1 mol/min"\nstages = ["cstr:0.5", "cstr:0.8"]\n'
PROBLEM += "[marking]\nmarks = { V1 = 4, V2 = 6 }\n"
RATES = "X,-rA (mol/L/min)\n0,1\n0.5,0.5\n0.8,0.2\n"
MARKUP = "<img src=x onerror=alert(1)>"
SHEET = f"Student,V1 (L),V2 (L)\nstudent-01,1,1.5\n{MARKUP},1,<b>see my notes</b>\n"


def choose(page, what, name, text):
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    page.get_by_label(what, exact=True).set_input_files(file)


def with_problem(page):
    page.goto("/#grade")
    choose(page, "the problem", "week.toml", PROBLEM)
    expect(page.locator('[data-field="problem"] .error')).to_contain_text("rates.csv")
    choose(page, "the problem", "rates.csv", RATES)
    expect(page.locator('[data-field="problem"]')).to_contain_text("V1: 4, V2: 6")


def test_upload_override_reload_and_download(new_page):
    page = new_page()
    with_problem(page)
    choose(page, "the submissions", "answers.csv", SHEET)
    scores = page.locator(".grade-score")
    expect(scores).to_have_text(["4 + ?", "10"])

    page.get_by_role("region", name="To review").get_by_role("button", name=MARKUP).click()
    dialog = page.get_by_role("dialog", name=MARKUP)
    expect(dialog.locator(".grade-given").last).to_have_text("<b>see my notes</b>")
    dialog.get_by_label("Your score for V2").fill("7")
    expect(dialog.locator('.field:has([aria-invalid="true"])')).to_contain_text("V2 is out of 6")
    dialog.get_by_label("Your score for V2").fill("5")
    dialog.get_by_label("Comment on V2").fill("<i>Right</i>, on paper.")
    expect(dialog).to_contain_text("9 of 10")
    assert page.locator("#grade-view").locator("img, b, i").count() == 0

    page.reload()
    expect(scores).to_have_text(["9", "10"])
    with page.expect_download() as download:
        page.get_by_role("button", name="Download all").click()
    gradebook = zipfile.ZipFile(download.value.path()).read("gradebook.csv").decode("utf-8-sig")
    rows = list(csv.DictReader(gradebook.splitlines()))
    assert [(row["id"], row["score"]) for row in rows] == [(MARKUP, "9"), ("student-01", "10")]

    # Another class with the same ids gets the overrides only when the instructor says so.
    choose(page, "the submissions", "answers.csv", SHEET + "student-03,1,70\n")
    expect(scores).to_have_text(["4 + ?", "10", "4"])
    page.get_by_role("button", name="Apply them to this class").click()
    expect(scores).to_have_text(["9", "10", "4"])
    choose(page, "the overrides", "overrides.csv", "id,answer,score,comment\nSTUDENT-03,v2,2,\n")
    expect(scores).to_have_text(["9", "10", "6"])
    page.get_by_label("Find an id").fill("03")
    expect(scores).to_have_text(["6"])
    page.get_by_role("button", name="student-03").click()
    expect(page.get_by_label("Your score for V2")).to_have_value("2")


def test_a_dropped_folder_keeps_every_students_file(new_page, tmp_path):
    """It has over 100 entries, which is the most that a browser lists at one reading."""
    for number in range(1, 104):
        folder = Path(tmp_path, "moodle", f"Participant_{number}_assignsubmission_file")
        folder.mkdir(parents=True)
        (folder / "answers.txt").write_text("V1 = 1 L" if number == 57 else "V1 = 1 L\nV2 = 1.5 L")
    page = new_page(viewport={"width": 390, "height": 844})
    with_problem(page)
    box = page.locator('[data-field="submissions"]').bounding_box()
    data = {"items": [], "files": [str(tmp_path / "moodle")], "dragOperationsMask": 1}
    session = page.context.new_cdp_session(page)
    for step in ("dragEnter", "dragOver", "drop"):
        session.send(
            "Input.dispatchDragEvent", {"type": step, "x": box["x"] + 9, "y": box["y"] + 9, "data": data}
        )
    expect(page.locator(".grade-score")).to_have_count(103)
    page.get_by_label("Students to show").select_option("Below full marks")
    expect(page.get_by_role("rowheader")).to_have_text(["57"])
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
