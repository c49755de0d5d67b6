"""Check and Runs, as they are used."""

from pathlib import Path

from playwright.sync_api import expect

import levtool
from levtool.units.numbers import figures

SAMPLES = Path(__file__).parents[2] / "sample_data"
SLOW = {"timeout": 90_000}  # ms, for an answer that waits for the server


def test_a_study_is_fitted_and_its_law_sizes_a_reactor(new_page):
    page = new_page(viewport={"width": 390, "height": 844})
    page.goto("/#runs")
    runs = page.locator("#runs-view")
    runs.get_by_label("Or paste the cells").fill((SAMPLES / "study.csv").read_text(encoding="utf-8"))
    runs.get_by_label("Reactor").select_option("batch")
    runs.get_by_label("Reaction").fill("A + 2B -> C")
    runs.get_by_text("Parameters and scatter").click()
    runs.get_by_label("Give k at").fill("warm")
    runs.get_by_text("Parameters and scatter").click()
    runs.get_by_role("button", name="Fit the law").click()
    expect(runs.locator('[data-field="k_at"] .error')).to_be_visible(**SLOW)

    runs.get_by_label("Give k at").fill("45 degC")
    runs.get_by_label("Give k at").press("Enter")
    expect(runs.get_by_role("heading", name="The law fits the runs")).to_be_visible(**SLOW)
    expect(runs.get_by_alt_text("The readings against")).to_have_js_property("naturalWidth", 760)
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    runs.get_by_role("button", name="Size a reactor on this law").click()
    size = page.locator("#size-view")
    size.locator('.side [name="v0"]').fill("10 L/min")
    fit = levtool.fit(SAMPLES / "study.csv", "batch", reaction="A + 2B -> C", k_at="45 degC")
    design = levtool.size(fit, "pfr:0.8", v0="10 L/min")
    expect(size.locator(".top")).to_contain_text(f"{figures(design.total)} L", **SLOW)
    expect(size.locator(".top")).to_contain_text("95%")

    size.locator('.side [name="fa0"]').fill("99 mol/min")  # the error is about C_A0, which has no field here
    expect(size.get_by_text("but the rate law's feed has")).to_be_visible(**SLOW)
    size.get_by_role("button", name="Go back").click()
    expect(size.locator(".source")).not_to_contain_text("law.toml", **SLOW)


def test_a_right_answer_and_a_slip_in_an_assignment_with_parts(new_page):
    page = new_page()
    page.goto("/#check")
    check = page.locator("#check-view")
    check.get_by_role("button", name="Try a sample assignment").click()
    check.locator('[name="a.V1"]').fill("6400 L")  # 0.4 x 0.8/0.05 m3
    check.locator('[name="a.tau1"]').fill("<b>long</b>")
    check.locator('[name="b.V1"]').fill("0.356")  # 0.4 x 0.4/0.45, with the rate at the inlet
    check.locator('[name="b.V2"]').fill("1.6")
    check.locator('[name="d"]').select_option("b")
    expect(check).not_to_contain_text("0.8205")
    check.get_by_role("button", name="Check", exact=True).click()

    score = check.locator(".check-score")
    expect(score).to_have_text("Score 5 of 10 · 1 not read", **SLOW)
    expect(check.locator('[data-field="a.V1"]')).to_contain_text("Right 2 of 2")
    expect(check.locator('[data-field="a.tau1"] .error')).to_contain_text("<b>long</b>")
    expect(check.locator('[data-field="b.V1"]')).to_contain_text("the rate at the inlet")
    part_b = check.locator(".check-part").nth(1)
    expect(part_b.locator("figure")).to_contain_text("0.8205 m³")
    expect(part_b.locator("figure")).to_contain_text("Your area, not right")

    check.get_by_label("Hints only").check()
    page.reload()
    expect(score).to_contain_text("5 of 10", **SLOW)
    expect(check).not_to_contain_text("0.8205")
    check.locator('[name="b.V1"]').fill("0.82")
    expect(score).to_have_text("Changed. Check again.")

    sheet = {"name": "mine.txt", "mimeType": "text/plain", "buffer": b"b.V1 = 820 L\nd = (b)\n"}
    check.get_by_label("an answer sheet").set_input_files(sheet)
    expect(score).to_have_text("Score 2 of 10", **SLOW)
    expect(check.locator('[name="b.V1"]')).to_have_value("820 L")
    check.get_by_label("Student id").fill("student-01")
    expect(check.locator(".check-verdict")).to_have_count(0, **SLOW)

    table = {"name": "other.csv", "mimeType": "text/csv", "buffer": b"X,-rA (mol/L/s)\n0,1\n0.5,0.5\n"}
    check.get_by_label("a table or a problem file").set_input_files(table)
    check.get_by_role("button", name="Go back").click()
    expect(check.locator('[name="b.V1"]')).to_have_value("820 L", **SLOW)
