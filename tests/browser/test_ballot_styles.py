from playwright.sync_api import expect

from tests.browser.actions import item, press


def slider(page, name):
    return page.get_by_role("slider", name=name)


def number(page, name):
    return page.get_by_role("spinbutton", name=name)


def test_a_tick_is_1_a_cross_is_0_and_a_skip_is_unrated(visit, new_poll, stored):
    poll = new_poll(ballot_style="ticks")
    page = visit(poll["members"][0]["url"])
    for name, answer in ("Curry", "Yes"), ("Dal", "Yes"), ("Dal", "No"):
        item(page, name).get_by_role("radio", name=answer).check()
    expect(page.locator("[data-state=saved]")).to_have_count(2)
    assert stored(poll) == {"Curry": 1, "Dal": 0}


def test_only_a_touched_slider_is_rated_even_if_it_stays_at_0(visit, new_poll, stored):
    poll = new_poll(ballot_style="slider")
    page = visit(poll["members"][0]["url"], has_touch=True)
    slider(page, "Curry").tap()
    slider(page, "Dal").tap(position={"x": 10, "y": 22})
    slider(page, "Soup").press("End")
    slider(page, "Salad").press("Home")
    slider(page, "Risotto").press("Tab")
    expect(number(page, "Curry")).to_have_value("50")
    expect(slider(page, "Risotto")).to_have_attribute("aria-valuetext", "Not rated")
    press(page, "I'm done")
    page.wait_for_url("**/result/")
    assert stored(poll) == {"Curry": 50, "Dal": 0, "Soup": 100, "Salad": 0}


def swipe(page, target, *, right, up):
    """Drags a finger from the middle of `target`, in eight steps."""
    box = target.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    screen = page.context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 8]):
        finger = {"x": x + right * step / 8, "y": y - up * step / 8}
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_a_finger_rates_by_dragging_but_not_by_scrolling(visit, new_poll, stored):
    poll = new_poll(ballot_style="slider")
    page = visit(poll["members"][0]["url"], has_touch=True, is_mobile=True)
    swipe(page, slider(page, "Curry"), right=120, up=8)
    expect(number(page, "Curry")).to_have_value("100")
    swipe(page, slider(page, "Dal"), right=8, up=160)
    expect(page.get_by_role("heading", level=1)).not_to_be_in_viewport()
    expect(item(page, "Dal").locator(".mark")).to_be_empty()
    press(page, "I'm done")
    page.wait_for_url("**/result/")
    assert stored(poll) == {"Curry": 100}


def test_the_number_moves_the_slider_and_emptying_it_unrates(visit, new_poll, stored):
    poll = new_poll(ballot_style="slider")
    page = visit(poll["members"][0]["url"])
    for typed, mark, ratings in (
        ("73", "Saved", {"Curry": 73}),
        ("101", "Not saved", {"Curry": 73}),
        ("", "Saved", {}),
    ):
        number(page, "Curry").fill(typed)
        page.keyboard.press("Enter")
        expect(item(page, "Curry").locator(".mark")).to_have_text(mark)
        assert stored(poll) == ratings
        expect(slider(page, "Curry")).to_have_value(str(min(int(typed or 0), 100)))
    expect(number(page, "Dal")).to_be_focused()


def test_without_javascript_a_slider_is_a_number_and_a_blank_is_unrated(visit, new_poll, stored):
    poll = new_poll(ballot_style="slider")
    page = visit(poll["members"][0]["url"], java_script_enabled=False)
    expect(page.get_by_role("slider")).to_have_count(0)
    number(page, "Dal").fill("40")
    press(page, "I'm done")
    page.wait_for_url("**/result/")
    assert stored(poll) == {"Dal": 40}
