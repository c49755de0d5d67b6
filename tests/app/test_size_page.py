"""The Size view in a browser. It opens on the example, whose feed is 2 mol/s."""

import pytest
from playwright.sync_api import expect

import levtool

expect.set_options(timeout=20_000)


def target(page, number):
    return page.get_by_label(f"Target or size of stage {number}")


def cell(page, row, column):
    return page.locator(".results table").first.locator("tbody tr").nth(row - 1).locator("td").nth(column)


def test_a_design_is_typed_dragged_reloaded_and_downloaded(page):
    for shown in (page.locator(".headline strong"), page.locator("#size-view .plot"), target(page, 3)):
        expect(shown).to_be_in_viewport(ratio=1)

    target(page, 1).fill("0.6")
    expect(cell(page, 1, 3)).to_have_text("240")  # 2 x 0.6 / 0.005
    page.get_by_label("What is given for stage 1").select_option("size")
    expect(target(page, 1)).to_have_value("240 dm3")
    target(page, 1).fill("100 L")
    expect(cell(page, 1, 2)).to_have_text("0.4")  # 2 x 0.4 / 0.008

    page.get_by_role("button", name="Options of stage 2").click()
    page.get_by_role("textbox", name="Recycle ratio").fill("1")
    expect(cell(page, 2, 0)).to_contain_text("recycle")
    page.get_by_role("slider").nth(1).press("ArrowLeft")
    expect(cell(page, 2, 2)).to_have_text("0.69")
    page.get_by_role("radio", name="Simpson").check()
    expect(page.locator(".results")).to_contain_text("Simpson's rule")
    total = page.locator(".headline strong").inner_text()

    page.reload()
    expect(page.locator(".headline strong")).to_have_text(total)
    expect(target(page, 1)).to_have_value("100 L")
    with page.expect_download(timeout=90_000) as saved:  # the first workbook loads matplotlib
        page.get_by_role("button", name="Workbook").click()
    with open(saved.value.path(), "rb") as workbook:
        design = levtool.size(workbook)
    assert list(map(str, design.problem.stages)) == ["cstr:100dm3", "pfr:0.69,recycle=1", "cstr:0.8"]
    assert design.total == pytest.approx(float(total.split()[0]), rel=5e-4)  # four figures are shown


def test_a_late_reply_never_overwrites_a_newer_one(page):
    expect(cell(page, 1, 3)).to_have_text("100")
    held = []
    page.route("**/api/size", lambda route: held.append(route))

    def sent(count):
        while len(held) < count:
            page.wait_for_timeout(20)
        return held[count - 1]

    with page.expect_request("**/api/size"):
        target(page, 1).fill("0.2")
    target(page, 1).fill("0.6")
    with page.expect_request("**/api/size"):
        sent(1).continue_()
    expect(target(page, 1)).to_have_value("0.6")
    expect(cell(page, 1, 2)).to_have_text("0.4")
    expect(page.locator(".headline strong")).to_have_text("310 dm³")
    expect(page.locator("#size-view")).to_have_class("waiting")
    sent(2).continue_()
    expect(cell(page, 1, 3)).to_have_text("240")


def test_on_a_phone_an_error_stands_at_its_stage_and_nothing_scrolls_sideways(new_page):
    page = new_page(viewport={"width": 390, "height": 844}, has_touch=True)
    page.goto("/")
    target(page, 2).fill("0.3")
    expect(page.locator(".stage").nth(1).locator("> .error")).to_contain_text("below its inlet")
    expect(page.locator(".results table")).to_have_count(0)
    expect(page.get_by_role("button", name="Workbook")).to_be_disabled()

    target(page, 2).fill("0.7")
    page.get_by_role("button", name="Find the smallest arrangement").tap()
    expect(page.locator(".design .outcome")).to_contain_text("Saved")
    expect(cell(page, 1, 0)).to_have_text("1. PFR")  # since this curve only rises
    page.get_by_role("button", name="Add a stage").tap()
    expect(cell(page, 2, 3)).to_have_text("400")  # 2 x (0.8 - 0.4) / 0.002
    page.get_by_role("button", name="Options of stage 1").tap()
    for title in ("Worked solution", "The command and the Python", "More options"):
        page.locator(".side summary", has_text=title).tap()
    expect(page.locator(".worked mfrac").first).to_be_visible()
    expect(page.locator(".downloads pre").first).to_contain_text('pfr:0.4 cstr:0.8 --fa0 "2 mol/s"')
    assert page.evaluate("document.documentElement.scrollWidth") == 390
