"""The plot in a real browser. The example's heights are 250, 400 and 1000 dm3 at X = 0.4, 0.6 and 0.8."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def sizes(page):
    return page.locator(".plot .label:not(.behind) .amount")


def use_trapezoids(page):
    """The rows are then joined by straight lines, so every size can be found by hand."""
    page.get_by_text("Trapezoid", exact=True).click()
    expect(sizes(page)).to_have_text(["100 dm³", "120 dm³", "100 dm³"])


def knob(page, index):
    page.get_by_role("slider").nth(index).wait_for()
    box = page.locator(".plot .knob svg").nth(index).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pixels_across(page):
    """Where a conversion is on the screen, from the example's boundaries at 0.4 and 0.8."""
    at_first, at_last = knob(page, 0)[0], knob(page, 2)[0]
    return lambda x: at_first + (x - 0.4) / 0.4 * (at_last - at_first)


def test_the_areas_follow_the_mouse_and_a_late_reply_does_not_pull_them_back(page):
    use_trapezoids(page)
    across, (x, y) = pixels_across(page), knob(page, 0)
    slider, tank = page.get_by_role("slider").first, page.locator(".plot .sheet .rectangle").first
    held = []
    page.route("**/api/size", lambda route: held.append(route))
    page.mouse.move(x, y)
    page.mouse.down()
    with page.expect_request("**/api/size"):
        page.mouse.move(across(0.6), y)
    page.mouse.move(across(0.2) + 4, y - 300)  # near a row, and far off the knob
    expect(slider).to_have_attribute("aria-valuenow", "0.2")
    box = tank.bounding_box()
    assert box["x"] + box["width"] == pytest.approx(across(0.2), abs=3)  # the box includes the stroke

    # The reply for X = 0.6 brings its size, greyed, and the boundary stays under the pointer.
    held[0].continue_()
    expect(page.locator(".plot .behind .amount").first).to_have_text("240 dm³")
    assert slider.get_attribute("aria-valuenow") == "0.2"
    assert tank.bounding_box() == pytest.approx(box, abs=0.2)
    page.unroute("**/api/size")
    expect(sizes(page).first).to_have_text("43.96 dm³")  # 0.2 × 2/0.0091

    page.mouse.move(across(0.8), y)
    page.mouse.up()
    expect(slider).to_have_attribute("aria-valuetext", "X = 0.69, 462.3 dm³")  # 0.69 × 670, short of the next


def test_keys_move_a_boundary_and_it_keeps_the_focus(page):
    use_trapezoids(page)
    slider = page.get_by_role("slider", name="Conversion after PFR 2")
    slider.focus()
    for key, x in [
        ("ArrowRight", 0.71),
        ("End", 0.79),
        ("Home", 0.41),
        ("PageUp", 0.51),
        ("Shift+ArrowUp", 0.61),
    ]:
        page.keyboard.press(key)
        expect(slider).to_have_attribute("aria-valuenow", str(x))
    page.keyboard.press("ArrowLeft")
    expect(sizes(page)).to_have_text(["100 dm³", "65 dm³", "200 dm³"])
    expect(slider).to_be_focused()


def test_a_finger_drags_on_a_phone_and_the_labels_stay_apart(new_page):
    page = new_page(**PHONE)
    page.goto("/")
    use_trapezoids(page)
    across, (x, y) = pixels_across(page), knob(page, 1)
    touch = page.context.new_cdp_session(page)
    touch.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
    for conversion in (0.66, 0.63, 0.6):
        points = [{"x": across(conversion), "y": y + 30}]
        touch.send("Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": points})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(sizes(page)).to_have_text(["100 dm³", "65 dm³", "200 dm³"])

    edges = "all => all.map(each => each.getBoundingClientRect().toJSON())"
    boxes = page.locator(".plot .label, .plot .tick, .plot .outlet, .plot .title").evaluate_all(edges)
    assert all(box["left"] >= 0 and box["right"] <= 390 for box in boxes)
    for one, other in combinations(boxes, 2):
        width = min(one["right"], other["right"]) - max(one["left"], other["left"])
        height = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
        assert min(width, height) <= 0
