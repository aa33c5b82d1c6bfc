import pytest
from playwright.sync_api import expect

from tests import dinners
from tests.browser.actions import item, press, rating

FAILED_REQUEST = "Failed to load resource|htmx:|Response Status Error"


@pytest.fixture
def ballot(visit, poll):
    return visit(poll["members"][0]["url"])


@pytest.fixture
def shaky_ballot(visit, poll):
    """For tests in which saves fail, which the browser reports on its console."""
    return visit(poll["members"][0]["url"], tolerate=FAILED_REQUEST)


def hold_next_save(page):
    """Keeps the next save on its way until the returned function is called."""
    held = []
    page.route("**/save/", lambda route: route.continue_() if held else held.append(route))

    def release():
        while not held:
            page.wait_for_timeout(10)
        held[0].continue_()

    return release


def test_a_tap_is_saved_and_says_so(ballot, poll, stored):
    rating(ballot, "Curry", 4).check()
    expect(ballot.get_by_role("status")).to_have_text("1 of 9 rated Saved")
    expect(item(ballot, "Curry").locator(".mark")).to_have_text("Saved")
    assert stored(poll) == {"Curry": 4}


def test_taps_during_a_slow_save_are_all_kept(ballot, poll, stored):
    release = hold_next_save(ballot)
    for name, value in ("Curry", 1), ("Dal", 2), ("Soup", 0), ("Curry", 5):
        rating(ballot, name, value).check()
    expect(item(ballot, "Curry").locator(".mark")).to_have_text("Saving…")
    release()
    expect(ballot.get_by_role("status")).to_have_text("3 of 9 rated Saved")
    assert stored(poll) == {"Curry": 5, "Dal": 2, "Soup": 0}


def test_finishing_waits_for_a_slow_save(ballot, poll, stored):
    release = hold_next_save(ballot)
    rating(ballot, "Curry", 1).check()
    rating(ballot, "Curry", 5).check()
    press(ballot, "I'm done")
    release()
    expect(ballot.get_by_text("Your 1 rating is saved")).to_be_visible()
    assert stored(poll) == {"Curry": 5}


def test_quick_taps_lose_no_rating(ballot, poll, stored):
    """Three passes over every item, a few milliseconds apart, so many land in mid-save."""
    ballot.evaluate("""async () => {
      for (const pass of [0, 1, 2]) {
        for (const [row, item] of document.querySelectorAll(".item").entries()) {
          item.querySelectorAll("input")[(row + pass) % 6].click();
          await new Promise((resolve) => setTimeout(resolve, 5));
        }
      }
    }""")
    expect(ballot.locator(".mark")).to_have_text(["Saved"] * 9)
    assert stored(poll) == {name: (row + 2) % 6 for row, name in enumerate(dinners.ITEMS)}


def test_a_tap_made_before_the_script_arrives_is_saved(visit, server, poll, stored):
    page, held = visit(server.url), []
    page.route("**/ballot.js", lambda route: held.append(route))
    page.goto(poll["members"][0]["url"], wait_until="commit")
    rating(page, "Curry", 4).check()
    held[0].continue_()
    expect(item(page, "Curry").locator(".mark")).to_have_text("Saved")
    assert stored(poll) == {"Curry": 4}


def test_finishing_in_an_old_tab_keeps_newer_ratings(visit, ballot, poll, stored):
    for page, value in (ballot, 1), (visit(ballot.url), 5):
        rating(page, "Curry", value).check()
        expect(item(page, "Curry").locator(".mark")).to_have_text("Saved")
    press(ballot, "I'm done")
    ballot.wait_for_url("**/result/")
    assert stored(poll) == {"Curry": 5}


def test_a_save_that_fails_offline_is_loud_and_is_retried(shaky_ballot, poll, stored):
    shaky_ballot.context.set_offline(True)
    rating(shaky_ballot, "Curry", 4).check()
    expect(shaky_ballot.get_by_role("alert")).to_contain_text("Not saved")
    expect(shaky_ballot.get_by_role("alert")).to_be_in_viewport()
    assert stored(poll) == {}
    shaky_ballot.context.set_offline(False)
    expect(shaky_ballot.get_by_role("alert")).to_be_hidden()
    assert stored(poll) == {"Curry": 4}


def test_a_server_error_is_loud_and_is_retried(shaky_ballot, poll, stored):
    shaky_ballot.route("**/save/", lambda route: route.fulfill(status=500, body="Broken"))
    rating(shaky_ballot, "Curry", 4).check()
    expect(item(shaky_ballot, "Curry").locator(".mark")).to_have_text("Not saved")
    shaky_ballot.unroute("**/save/")
    expect(item(shaky_ballot, "Curry").locator(".mark")).to_have_text("Saved")
    assert stored(poll) == {"Curry": 4}


def test_a_tap_after_the_close_is_refused_aloud(server, poll, shaky_ballot, stored):
    rating(shaky_ballot, "Curry", 4).check()
    expect(shaky_ballot.get_by_role("status")).to_contain_text("Saved")
    server.api("POST", f"polls/{poll['id']}/close/", token=poll["organizer_token"])
    rating(shaky_ballot, "Dal", 2).check()
    expect(shaky_ballot.get_by_role("status")).to_contain_text("Not saved. The poll has closed.")
    expect(rating(shaky_ballot, "Soup", 1)).to_be_disabled()
    assert stored(poll) == {"Curry": 4}


def test_a_refused_save_survives_the_reload_that_mends_it(shaky_ballot, poll, stored):
    shaky_ballot.context.clear_cookies()
    rating(shaky_ballot, "Curry", 4).check()
    expect(shaky_ballot.get_by_text("Reload this page")).to_be_visible()
    shaky_ballot.on("dialog", lambda warning: warning.accept())
    shaky_ballot.reload()
    expect(item(shaky_ballot, "Curry").locator(".mark")).to_have_text("Saved")
    assert stored(poll) == {"Curry": 4}
