"""The figures expected here are worked out in tests/dinners.py."""

import re

import pytest
from playwright.sync_api import expect

from tests import dinners
from tests.browser.actions import press, rating
from tests.remote import vote


def picks(page):
    """As a set, because the four that Ben and Cy like equally may come in any order."""
    names = page.locator(".picks li strong")
    expect(names).to_have_count(dinners.K)
    return set(names.all_inner_texts())


@pytest.mark.parametrize("scripts", [True, False], ids=["phone", "without JavaScript"])
def test_three_members_rate_and_read_a_fair_result(server, visit, scripts):
    organizer = visit(server.url, java_script_enabled=scripts)
    organizer.get_by_label("What are you choosing?").fill("Dinners")
    organizer.get_by_label("Items to choose from").fill("\n".join(dinners.ITEMS))
    organizer.get_by_label("How many to pick").fill(str(dinners.K))
    press(organizer, "Create the poll")
    invitation = organizer.get_by_label("Link for the group").input_value()

    ana = visit(invitation, java_script_enabled=scripts)
    ana.get_by_label("Your name").fill("Ana")
    press(ana, "Start rating")
    ana.wait_for_url("**/member/**")
    for dinner, value in zip(dinners.ITEMS, dinners.RATINGS["Ana"], strict=True):
        rating(ana, dinner, value).check()
    press(ana, "I'm done")
    expect(ana.get_by_text("Your 9 ratings are saved")).to_be_visible()
    for name in "Ben", "Cy":
        vote(server, invitation, name, dinners.RATINGS[name])

    if not scripts:
        organizer.get_by_role("link", name="Check again").click()
    expect(organizer.get_by_text("3 of 3 done")).to_be_visible()
    press(organizer, "Close the poll and pick")
    assert picks(organizer) == set(dinners.PICKS)
    expect(organizer.locator(".person summary strong")).to_have_text(list(dinners.RATINGS))

    if not scripts:
        ana.get_by_role("link", name="Check again").click()
    assert picks(ana) == set(dinners.PICKS)
    for sentence in (
        "Your ratings of the picks add up to 5. That is 29% of the 17",
        "At least what taking turns guarantees.",
        "With 5 picks among 3 people you would choose 1 item",
        "your best one is worth 5 to you",
        "One swap short of your equal slice",
        "split among 3 people that is 5.67",
        re.compile(
            r"“(Pizza|Tacos|Burgers|Roast)” \(0\) for “(Dal|Soup|Salad|Risotto)” \(3\) "
            "would bring you to 8"
        ),
    ):
        expect(ana.locator("#card")).to_contain_text(sentence)

    organizer.get_by_role("link", name="Manage the poll").click()
    press(organizer, "Reopen the poll")
    expect(organizer.get_by_text("The poll is open again")).to_be_visible()
    ana.goto(invitation)
    ana.get_by_role("link", name="Continue as Ana").click()
    expect(rating(ana, "Curry", 5)).to_be_checked()


def test_the_example_shows_its_picks_in_two_taps(server, visit):
    page = visit(server.url)
    press(page, "Try an example")
    press(page, "Show the picks")
    expect(page.locator("#picks")).to_contain_text("Chickpea curry")


def test_the_organizer_changes_the_rule_and_hides_the_ratings(visit, new_poll):
    poll = new_poll(ratings_public=True)
    page = visit(poll["organizer_url"] + "#rule")
    page.get_by_label("Worst off first").check()
    press(page, "Save the rule")
    expect(page.get_by_role("alert")).to_have_text("The rule is “Worst off first”.")
    page.get_by_text("Who sees what", exact=True).click()
    page.get_by_label("Show everyone's ratings").uncheck()
    press(page, "Save who sees what")
    expect(page.get_by_text("Only you see all ratings.")).to_be_visible()
    expect(page.get_by_label("Show everyone's ratings")).to_be_disabled()


def test_the_copy_button_copies_the_link(visit, poll):
    page = visit(poll["organizer_url"], permissions=["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy").first.click()
    assert page.evaluate("navigator.clipboard.readText()") == poll["share_url"]
