"""What an open ballot says when a tap cannot count."""

from playwright.sync_api import expect

from tests.browser.actions import item, press, rating
from tests.browser.checks import check_page
from tests.browser.test_autosave import FAILED_REQUEST
from tests.wording import known


def test_a_number_off_the_scale_is_explained(visit, new_poll):
    page = visit(new_poll(ballot_style="slider", max_rating=100)["members"][0]["url"])
    row, saved = item(page, "Curry"), page.locator(".all-saved")
    for typed in "150", "-3", "7.5":
        row.get_by_role("spinbutton").fill("40")
        page.keyboard.press("Tab")
        expect(saved).to_be_visible()
        expect(row).not_to_contain_text("Use a whole number")
        row.get_by_role("spinbutton").fill(typed)
        page.keyboard.press("Tab")
        expect(row).to_contain_text("Use a whole number from 0 to 100")
        expect(saved).to_be_hidden()


def test_a_replaced_link_says_whom_to_ask(visit, server, poll):
    page = visit(poll["members"][0]["url"], tolerate=FAILED_REQUEST)
    new_link = f"group/members/{poll['members'][0]['id']}/new-link/"
    server.api("POST", new_link, token=poll["organizer_token"])
    rating(page, "Curry", 4).check()
    expect(page.get_by_text("This link no longer works. Ask the organizer")).to_be_visible()
    expect(page.get_by_text(known("Reload this page"))).to_be_hidden()
    assert page.evaluate("localStorage.length") == 0


def test_a_withdrawn_item_is_marked(visit, poll):
    page, organizer = visit(poll["members"][0]["url"]), visit(poll["organizer_url"])
    organizer.get_by_role("link", name="Items and picks").click()
    organizer.get_by_role("link", name="Edit Curry").click()
    organizer.get_by_role("radio", name="Withdrawn").check()
    press(organizer, "Save")
    expect(organizer.get_by_text("“Curry” is saved.")).to_be_visible()
    rating(page, "Curry", 4).click()
    expect(page.get_by_role("status")).to_have_text("0 of 8 rated The list has changed. Reload it")
    expect(item(page, "Curry").locator(".mark")).to_have_text("Withdrawn")
    check_page(page)


def test_finishing_offline_is_not_dropped_in_silence(visit, poll):
    page = visit(poll["members"][0]["url"], tolerate=FAILED_REQUEST)
    page.context.set_offline(True)
    rating(page, "Curry", 4).check()
    press(page, "I'm done")
    expect(page.get_by_text("was not sent")).to_be_visible()
    page.context.set_offline(False)
    expect(page.locator(".all-saved")).to_be_visible()
    expect(page.get_by_text("was not sent")).to_be_visible()
    press(page, "I'm done")
    expect(page.get_by_text("Your 1 rating is saved")).to_be_visible()
