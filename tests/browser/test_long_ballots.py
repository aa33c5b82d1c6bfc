import pytest
from playwright.sync_api import expect

from tests.browser.actions import item, press, rating

FILMS = [f"Film {number}" for number in range(2000)]


def shown(page):
    return page.locator(".item:not([hidden]) legend")


def test_200_items_are_searched_filtered_and_counted(visit, new_poll):
    poll = new_poll(items=[*FILMS[:199], {"name": "Amélie", "note": "Set in Paris"}])
    page = visit(poll["members"][0]["url"])
    search, unrated = page.get_by_label("Search the items"), page.get_by_label("Unrated only")

    search.fill("PARIS amelie")
    expect(shown(page)).to_have_text(["Amélie"])
    search.press("Enter")
    rating(page, "Amélie", 0).check()
    expect(page.get_by_role("status")).to_have_text("1 of 200 rated Saved")

    unrated.check()
    expect(page.get_by_text("Nothing left here")).to_be_visible()
    search.clear()
    expect(page.get_by_text("Showing 199 of 200")).to_be_visible()

    rating(page, "Film 150", 3).check()
    expect(item(page, "Film 150").locator(".mark")).to_have_text("Saved")
    for stays_in_view in item(page, "Film 150"), search, page.get_by_role("status"):
        expect(stays_in_view).to_be_in_viewport()


@pytest.mark.parametrize("scripts", [True, False], ids=["with JavaScript", "without JavaScript"])
def test_2000_items_are_searched_and_rated(visit, new_poll, stored, scripts):
    # Finding by role takes seconds on a page of this size, so these are CSS selectors.
    poll = new_poll(items=FILMS)
    page = visit(poll["members"][0]["url"], java_script_enabled=scripts)
    page.locator(".item [value='2']").first.check()
    page.locator("[type=search]").fill("1999")
    page.keyboard.press("Enter")
    expect(shown(page)).to_have_text(["Film 1999"])
    page.locator(".item:not([hidden]) [value='5']").check()
    press(page, "I'm done")
    page.wait_for_url("**/result/")
    assert stored(poll) == {"Film 0": 2, "Film 1999": 5}
