"""A tap outlasts a network's login page and a closed tab, and never replaces a newer rating."""

import pytest
from playwright.sync_api import expect

from tests import dinners
from tests.browser.actions import item, press, rating
from tests.browser.checks import check_page
from tests.browser.test_autosave import FAILED_REQUEST, hold_next_save
from tests.remote import eventually

LOGIN_PAGE = {"content_type": "text/html", "body": "<h1>Hotel Splendide</h1>"}
DAY_MS = 24 * 60 * 60 * 1000


@pytest.fixture
def page(visit, poll):
    return visit(poll["members"][0]["url"], tolerate=FAILED_REQUEST)


@pytest.fixture
def rate_elsewhere(server, poll):
    def rate(name, value):
        pk = next(each["id"] for each in poll["items"] if each["name"] == name)
        path, token = f"polls/{poll['id']}/ballot/", poll["members"][0]["token"]
        server.api("PATCH", path, {"ratings": {pk: value}}, token=token)

    return rate


def mark(page, name):
    return item(page, name).locator(".mark")


def kept(page):
    return page.evaluate("({ ...localStorage })")


def strand(page, **taps):
    """Makes taps that cannot reach the server, neither now nor as the page goes."""
    page.evaluate("navigator.sendBeacon = () => false; null")
    page.route("**/save/", lambda route: route.abort())
    for name, value in taps.items():
        rating(page, name, value).check()
        expect(mark(page, name)).to_have_text("Not saved")


def test_a_login_page_is_not_taken_for_our_answer(page, poll, stored):
    statuses = dict(zip(dinners.ITEMS, [200, 403, 404, 409, 422], strict=False))
    for name, status in statuses.items():
        page.route(
            "**/save/", lambda route, _, status=status: route.fulfill(status=status, **LOGIN_PAGE)
        )
        rating(page, name, 4).check()
        expect(page.get_by_text("We keep trying")).to_be_visible()
        expect(mark(page, name)).to_have_text("Not saved")
        expect(page.get_by_text("Hotel")).to_have_count(0)
        page.unroute("**/save/")
        page.evaluate("dispatchEvent(new Event('online'))")  # Or it would wait for its timer.
        expect(mark(page, name)).to_have_text("Saved")
    assert stored(poll) == dict.fromkeys(statuses, 4)


def test_a_redirect_is_no_acknowledgement_even_if_it_ends_at_our_page(page, poll, stored):
    page.route("**/save/", lambda route: route.fulfill(status=302, headers={"Location": "/"}))
    rating(page, "Curry", 4).check()
    expect(mark(page, "Curry")).to_have_text("Not saved")
    expect(page.get_by_role("status")).to_have_text("0 of 9 rated")
    page.unroute("**/save/")
    expect(mark(page, "Curry")).to_have_text("Saved")
    assert stored(poll) == {"Curry": 4}


def test_a_login_page_does_not_replace_a_part_that_refreshes_itself(visit, poll):
    page = visit(poll["organizer_url"])
    page.route("**/*phase=*", lambda route: route.fulfill(**LOGIN_PAGE))
    for _ in range(2):  # It would ask no second time if it had been replaced.
        page.wait_for_event("response", lambda response: "phase=" in response.url)
    expect(page.get_by_text("Hotel")).to_have_count(0)


def test_taps_made_during_a_save_share_the_next_request(page):
    release, sent = hold_next_save(page), []
    page.on("request", lambda each: each.method == "POST" and sent.append(each.post_data_json))
    for name in "Curry", "Dal", "Soup":
        rating(page, name, 3).check()
    release()
    expect(mark(page, "Soup")).to_have_text("Saved")
    assert [sum(map(str.isdigit, fields)) for fields in sent] == [1, 2]
    assert kept(page) == {}


@pytest.mark.parametrize("leave", ["close", "navigate", "hide"])
def test_unsaved_taps_are_sent_as_the_page_goes(page, poll, stored, leave):
    page.evaluate("XMLHttpRequest.prototype.send = () => {}; null")  # A save that never ends.
    page.on("dialog", lambda warning: warning.accept())
    rating(page, "Curry", 4).check()
    rating(page, "Dal", 2).check()
    assert stored(poll) == {}
    if leave == "close":
        page.close()  # As on iOS, this does not run `beforeunload`.
    elif leave == "navigate":
        page.goto("about:blank")
    else:
        page.evaluate("""Object.defineProperty(document, "hidden", { value: true });
            document.dispatchEvent(new Event("visibilitychange"))""")
    eventually(lambda: stored(poll) == {"Curry": 4, "Dal": 2})


def test_a_slow_save_does_not_undo_the_tap_that_overtook_it(page, poll, stored):
    release = hold_next_save(page)
    rating(page, "Curry", 1).check()
    rating(page, "Curry", 5).check()
    with page.expect_response("**/save/"):
        page.evaluate("dispatchEvent(new Event('pagehide'))")
    page.evaluate("XMLHttpRequest.prototype.send = () => {}; null")  # Nothing mends it afterwards.
    with page.expect_response("**/save/"):
        release()
    assert stored(poll) == {"Curry": 5}


@pytest.mark.parametrize("clock_error", [-DAY_MS, DAY_MS])
def test_kept_taps_are_saved_at_the_next_visit_unless_a_rating_is_newer(
    page, poll, stored, rate_elsewhere, clock_error
):
    url = page.url
    page.context.add_init_script(
        f"{{ const now = Date.now; Date.now = () => now() + {clock_error} }}"
    )
    rate_elsewhere("Soup", 3)
    page.reload()
    rate_elsewhere("Dal", 1)  # Before the tap, though the page has not seen it.
    page.wait_for_load_state("networkidle")
    strand(page, Curry=4, Dal=2, Soup=5)
    page.close()
    page = page.context.new_page()
    rate_elsewhere("Soup", 3)  # After the tap, and the same rating that the page showed.
    page.goto(url)
    expect(mark(page, "Curry")).to_have_text("Saved")
    expect(mark(page, "Soup")).to_have_text("Changed elsewhere")
    expect(rating(page, "Soup", 3)).to_be_checked()
    assert (stored(poll), kept(page)) == ({"Curry": 4, "Dal": 2, "Soup": 3}, {})
    rating(page, "Soup", 5).check()
    expect(mark(page, "Soup")).to_have_text("Saved")
    assert stored(poll)["Soup"] == 5


def test_an_open_tab_that_comes_back_online_keeps_a_newer_rating(
    page, poll, stored, rate_elsewhere
):
    page.context.set_offline(True)
    rating(page, "Curry", 4).check()
    rate_elsewhere("Curry", 1)
    page.context.set_offline(False)
    expect(page.get_by_role("status")).to_contain_text("the newer one stands")
    assert stored(poll) == {"Curry": 1}
    check_page(page)


def test_a_kept_tap_goes_to_no_other_member_and_names_nobody(page, poll, stored):
    strand(page, Curry=4)
    page.goto(poll["members"][1]["url"])
    page.unroute("**/save/")
    rating(page, "Dal", 1).check()
    expect(page.get_by_role("status")).to_have_text("1 of 9 rated Saved")
    assert len(kept(page)) == 1
    for secret in "Curry", poll["members"][0]["name"], poll["members"][0]["token"]:
        assert secret not in str(kept(page))


@pytest.mark.parametrize("end", ["forget one", "forget all", "delete", "close", "a week"])
def test_a_kept_tap_leaves_the_device(page, server, poll, rate_elsewhere, end):
    own = poll["members"][0]["url"]
    strand(page, Curry=4)
    page.goto(f"{server.url}/my-groups/")
    page.unroute("**/save/")
    assert len(kept(page)) == 1
    if end == "forget one":
        page.locator("button[name=group]").click()
    elif end == "forget all":
        press(page, "Forget all of them")
    elif end == "delete":
        page.goto(f"{own}delete-ratings/")
        press(page, "Delete my ratings")
    elif end == "close":
        rate_elsewhere("Dal", 1)
        server.api("POST", f"polls/{poll['id']}/close/", token=poll["organizer_token"])
        page.goto(own)
    else:
        page.add_init_script(f"{{ const now = Date.now; Date.now = () => now() + {8 * DAY_MS} }}")
        page.reload()
    page.wait_for_load_state()
    assert kept(page) == {}


def test_a_ballot_saves_where_storage_is_turned_off(page, poll, stored):
    page.add_init_script("""Object.defineProperty(window, "localStorage", {
        get() { throw new DOMException("Denied", "SecurityError") } })""")
    page.reload()
    rating(page, "Curry", 4).check()
    expect(mark(page, "Curry")).to_have_text("Saved")
    assert stored(poll) == {"Curry": 4}
