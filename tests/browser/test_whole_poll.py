"""The figures expected here are worked out in tests/dinners.py."""

import re

import pytest
from playwright.sync_api import expect

from tests import dinners
from tests.browser.actions import press, rating
from tests.browser.checks import check_page


@pytest.mark.parametrize("scripts", [True, False], ids=["with JavaScript", "without JavaScript"])
def test_three_members_rate_and_read_a_fair_result(server, visit, scripts):
    organizer = visit(server.url, java_script_enabled=scripts)
    organizer.get_by_label("What are you choosing?").fill("Dinners")
    organizer.get_by_label("Items to choose from").fill("\n".join(dinners.ITEMS))
    organizer.get_by_label("How many to pick").fill(str(dinners.K))
    press(organizer, "Create the poll")
    invitation = organizer.get_by_label("Link for the group").input_value()

    members = {}
    for name, values in dinners.RATINGS.items():
        members[name] = page = visit(invitation, java_script_enabled=scripts)
        page.get_by_label("Your name").fill(name)
        press(page, "Start rating")
        page.wait_for_url("**/member/**")
        for dinner, value in zip(dinners.ITEMS, values, strict=True):
            rating(page, dinner, value).check()
        press(page, "I'm done")
        expect(page.get_by_text("Your 9 ratings are saved")).to_be_visible()

    if not scripts:
        organizer.reload()
    expect(organizer.get_by_text("3 of 3 done")).to_be_visible()
    press(organizer, "Close the poll and pick")
    expect(organizer.locator(".picks li")).to_have_text(dinners.PICKS)
    expect(organizer.locator(".person summary strong")).to_have_text(list(dinners.RATINGS))

    ana = members["Ana"]
    if not scripts:
        ana.get_by_role("link", name="Check again").click()
    expect(ana.locator(".picks li")).to_have_text(dinners.PICKS)
    for sentence in (
        "Your ratings of the picks add up to 5. That is 29% of the 17",
        "At least as good as taking turns. With turns you would choose 1 item",
        "your best one is worth 5 to you",
        "One swap short of your equal slice",
        "split among 3 people that is 5.67",
        re.compile(
            "“(Pizza|Tacos|Burgers|Roast)” for “(Dal|Soup|Salad|Risotto)” would bring you to 8"
        ),
    ):
        expect(ana.locator("#card")).to_contain_text(sentence)

    organizer.get_by_role("link", name="Manage the poll").click()
    press(organizer, "Reopen the poll")
    expect(organizer.get_by_text("The poll is open again")).to_be_visible()
    ana.goto(invitation)
    ana.get_by_role("link", name="Continue as Ana").click()
    expect(rating(ana, "Curry", 5)).to_be_checked()


def test_every_page_is_accessible_and_fits_a_phone(server, visit):
    organizer = visit(server.url)
    check_page(organizer)
    press(organizer, "Try an example")
    invitation = organizer.get_by_label("Link for the group").input_value()
    member = visit(invitation)
    check_page(member)
    member.get_by_label("Your name").fill("W" * 60)
    press(member, "Start rating")
    member.wait_for_url("**/member/**")
    rating(member, "Burgers", 4).check()
    check_page(member)
    press(member, "I'm done")
    member.wait_for_url("**/result/")
    check_page(member)
    organizer.reload()
    check_page(organizer)
    press(organizer, "Show the picks")
    organizer.wait_for_url("**/result/")
    check_page(organizer)
    expect(member.locator("#card")).to_be_visible()
    check_page(member)
    check_page(visit(f"{server.url}/nowhere/", tolerate="404"))


def test_the_copy_button_copies_the_link(visit, poll):
    page = visit(poll["organizer_url"], permissions=["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy").first.click()
    assert page.evaluate("navigator.clipboard.readText()") == poll["share_url"]
