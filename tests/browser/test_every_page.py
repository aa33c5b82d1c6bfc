"""Accessibility and width of each page before the result, in light and dark."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import press, rating
from tests.browser.checks import DESKTOP, PHONE, check_both_widths, check_page

WIDE = "W" * 60
AWKWARD_ITEMS = [
    {"name": WIDE, "note": WIDE, "link": f"https://{'w' * 60}.example.org/"},
    {"name": "שלום", "note": "Set in Haifa"},
    *(f"Film {number}" for number in range(11)),
]


def test_creating_sharing_and_joining(server, visit):
    page = visit(server.url, tolerate="status of 422")
    check_both_widths(page)
    page.get_by_label("What are you choosing?").fill(WIDE)
    page.get_by_label("Items to choose from").fill(f"{WIDE}\n\nDune")
    expect(page.get_by_text("of the 2 listed")).to_be_visible()
    page.get_by_label("How many to pick").fill("3")
    press(page, "Create the poll")
    expect(page.get_by_text("Pick from 1 to 2")).to_be_in_viewport()
    check_both_widths(page)
    page.get_by_label("How many to pick").fill("1")
    press(page, "Create the poll")
    page.wait_for_url("**/organize/**")
    check_both_widths(page)

    guest = visit(page.get_by_label("Link for the group").input_value())
    guest.get_by_label("Your name").fill(WIDE)
    press(guest, "Start rating")
    guest.get_by_role("radio", name="3 stars").first.check()
    press(guest, "I'm done")
    guest.get_by_role("link", name="Pass this device").click()
    expect(guest.get_by_text("Welcome back")).to_be_visible()
    check_both_widths(guest)

    page.reload()
    check_both_widths(page)
    page.get_by_role("link", name="Members and their links").click()
    page.wait_for_url("**/members/")
    check_both_widths(page)


@pytest.mark.parametrize("style", ["ticks", "stars", "slider"])
def test_a_ballot(visit, new_poll, style):
    poll = new_poll(items=AWKWARD_ITEMS, ballot_style=style, live_results=True)
    page = visit(poll["members"][0]["url"])
    page.locator(".item input").nth(2).click()
    expect(page.get_by_role("status")).to_contain_text("Saved")
    check_both_widths(page)
    for viewport in PHONE, DESKTOP:
        page.set_viewport_size(viewport)
        boxes = [each.bounding_box() for each in page.locator(".item").first.locator("input").all()]
        assert min(min(box["width"], box["height"]) for box in boxes) >= 44


def test_a_failed_save_a_closed_poll_and_an_error(server, visit, poll):
    page = visit(poll["members"][0]["url"], tolerate="Failed to load|htmx:")
    page.route("**/save/", lambda route: route.abort())
    rating(page, "Curry", 4).check()
    expect(page.get_by_role("alert")).to_be_visible()
    check_page(page)
    page.unroute("**/save/")
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.get_by_role("status")).to_contain_text("Saved")

    server.api("POST", f"polls/{poll['id']}/close/", token=poll["organizer_token"])
    for url in poll["organizer_url"], poll["share_url"], f"{server.url}/nowhere/":
        page.goto(url)
        check_page(page)
