"""Two rounds of one book club. Each new page is checked on the way."""

import re
from datetime import date

from playwright.sync_api import expect

from tests.browser.actions import follow, press, rating
from tests.browser.checks import check_both_widths


def rate(page, **stars):
    for book, value in stars.items():
        rating(page, re.compile(f"^{book}"), value).check()
    press(page, "I'm done")


def test_two_rounds_of_a_book_club(visit, new_poll):
    poll = new_poll(title="Books", k=2, items=["Dune", "Emma", "Ulysses", "Walden"], members=[])
    organizer = visit(poll["organizer_url"], java_script_enabled=False)
    phone = visit(poll["share_url"])
    for name, stars in ("Ana", {"Dune": 5, "Ulysses": 4}), ("Ben", {"Emma": 5, "Walden": 1}):
        phone.get_by_label("Your name").fill(name)
        press(phone, "Start rating")
        rate(phone, **stars)
        follow(phone, "Pass this device")
    press(organizer, "Close the poll and pick")
    expect(organizer.locator(".picks strong")).to_have_count(2)
    assert sorted(organizer.locator(".picks strong").all_inner_texts()) == ["Dune", "Emma"]
    follow(organizer, "Next round")
    organizer.get_by_label("Add items").fill("Middlemarch")
    press(organizer, "Start the round")
    expect(organizer.get_by_role("heading", level=1)).to_have_text("Books, round 2")

    phone.reload()
    follow(phone, "Continue as Ben")
    expect(rating(phone, "Walden", 1)).to_be_checked()
    *kept, new = phone.locator(".item legend").all_inner_texts()
    assert (sorted(kept), new) == (["Ulysses", "Walden"], "Middlemarch New")
    rate(phone, Middlemarch=5)
    expect(phone.get_by_text("Your 2 ratings are saved")).to_be_visible()
    press(organizer, "Close the poll and pick")
    expect(organizer.locator(".chips li")).to_have_text(["Ana"])
    press(organizer, "Close anyway")
    expect(organizer.locator("#picks")).to_contain_text("Ulysses")

    # The page replaces itself once the poll has closed, and a click at that moment would be lost.
    expect(phone.locator("#picks")).to_contain_text("Ulysses")
    follow(phone, "Your group")
    expect(phone.locator("#history")).to_contain_text("Middlemarch")
    # 5 of 6 in both rounds.
    expect(phone.locator(".record summary")).to_have_text([re.compile(r"Ben\s+83% on average")])
    check_both_widths(phone)


def test_the_organizer_runs_a_poll(server, visit, new_poll):
    poll = new_poll(members=["W" * 60, "Kit"], k=2)
    page = visit(poll["organizer_url"], timezone_id="Europe/Lisbon")
    follow(page, "Poll settings")
    expect(page.get_by_label("Time zone")).to_have_value("Europe/Lisbon")
    page.get_by_label("Deadline").fill(f"{date.today().year + 1}-07-01T18:00")
    check_both_widths(page)
    press(page, "Save")
    expect(page.get_by_text("18:00 (Europe/Lisbon, UTC+01:00)")).to_be_visible()
    follow(page, "Items and picks")
    follow(page, "Edit Soup")
    page.get_by_label("Pinned").check()
    press(page, "Save")
    expect(page.locator("#list")).to_contain_text("Pinned")
    check_both_widths(page)
    follow(page, "Back to the poll")
    follow(page, "Members and their links")
    check_both_widths(page)
    follow(page, re.compile("Enter ratings.*Kit"))
    rating(page, "Curry", 5).check()
    press(page, "Finish their ballot")
    expect(page.locator("#roster")).to_contain_text("Entered by the organizer")
    press(page, "Close the poll and pick")
    expect(page.locator("#interventions")).to_contain_text("The organizer pinned: Soup.")
    follow(page, "Next round")
    check_both_widths(page)
    page.goto(f"{server.url}/organize/{poll['organizer_token']}/")
    check_both_widths(page)
    follow(page, "Group settings")
    follow(page, "Delete the whole group")
    check_both_widths(page)
    press(page, "Delete the group")
    expect(page.get_by_role("alert")).to_have_text("“Dinners” is deleted.")
