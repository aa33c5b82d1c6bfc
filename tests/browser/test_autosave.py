import pytest
from playwright.sync_api import expect

from tests.browser.actions import item, press, rating


@pytest.fixture
def ballot(visit, poll):
    return visit(poll["members"][0]["url"], tolerate="DISCONNECTED|409|500|htmx:")


@pytest.fixture
def stored(server, poll):
    """What the server holds for the member who has the ballot open."""

    def read():
        answer = server.api("GET", f"polls/{poll['id']}/ballot/", token=poll["members"][0]["token"])
        names = {str(each["id"]): each["name"] for each in poll["items"]}
        return {names[key]: value for key, value in answer["ratings"].items()}

    return read


def hold_next_save(page):
    """Keeps the next save on its way until the returned function is called."""
    held = []
    page.route("**/save/", lambda route: route.continue_() if held else held.append(route))

    def release():
        while not held:
            page.wait_for_timeout(10)
        held[0].continue_()

    return release


def test_a_tap_is_saved_and_says_so(ballot, stored):
    rating(ballot, "Curry", 4).check()
    expect(ballot.get_by_role("status")).to_have_text("1 of 9 rated Saved")
    expect(item(ballot, "Curry").locator(".mark")).to_have_text("Saved")
    assert stored() == {"Curry": 4}


def test_taps_during_a_slow_save_are_all_kept(ballot, stored):
    release = hold_next_save(ballot)
    for name, value in ("Curry", 1), ("Dal", 2), ("Soup", 0), ("Curry", 5):
        rating(ballot, name, value).check()
    expect(item(ballot, "Curry").locator(".mark")).to_have_text("Saving…")
    release()
    expect(ballot.get_by_role("status")).to_have_text("3 of 9 rated Saved")
    assert stored() == {"Curry": 5, "Dal": 2, "Soup": 0}


def test_finishing_waits_for_a_slow_save(ballot, stored):
    release = hold_next_save(ballot)
    rating(ballot, "Curry", 1).check()
    rating(ballot, "Curry", 5).check()
    press(ballot, "I'm done")
    release()
    expect(ballot.get_by_text("Your 1 rating is saved")).to_be_visible()
    assert stored() == {"Curry": 5}


def test_a_save_that_fails_offline_is_loud_and_is_retried(ballot, stored):
    ballot.context.set_offline(True)
    rating(ballot, "Curry", 4).check()
    expect(ballot.get_by_role("alert")).to_contain_text("Not saved")
    expect(ballot.get_by_role("alert")).to_be_in_viewport()
    assert stored() == {}
    ballot.context.set_offline(False)
    expect(ballot.get_by_role("alert")).to_be_hidden()
    assert stored() == {"Curry": 4}


def test_a_server_error_is_loud_and_is_retried(ballot, stored):
    ballot.route("**/save/", lambda route: route.fulfill(status=500, body="Broken"))
    rating(ballot, "Curry", 4).check()
    expect(item(ballot, "Curry").locator(".mark")).to_have_text("Not saved")
    ballot.unroute("**/save/")
    expect(item(ballot, "Curry").locator(".mark")).to_have_text("Saved")
    assert stored() == {"Curry": 4}


def test_a_tap_after_the_close_is_refused_aloud(server, poll, ballot, stored):
    rating(ballot, "Curry", 4).check()
    expect(ballot.get_by_role("status")).to_contain_text("Saved")
    server.api("POST", f"polls/{poll['id']}/close/", token=poll["organizer_token"])
    rating(ballot, "Dal", 2).check()
    expect(ballot.get_by_role("status")).to_contain_text("Not saved. The poll has closed.")
    expect(rating(ballot, "Soup", 1)).to_be_disabled()
    assert stored() == {"Curry": 4}
