"""The pages that ask for the creation key, and that ask someone to wait."""

from playwright.sync_api import expect

from tests.browser.actions import press
from tests.browser.checks import check_page
from tests.processes import serving_alone

KEY = "open sesame, please"


def test_a_poll_outlasts_a_wrong_key(visit, tmp_path):
    with serving_alone(tmp_path, FAIRVOTE_CREATION_KEY=KEY) as server:
        page = visit(server.url, tolerate="403")
        check_page(page)
        page.get_by_label("What are you choosing?").fill("Films")
        page.locator("[name=items]").fill("Up\nHeat\nJaws")
        page.get_by_label("How many to pick").fill("2")
        page.get_by_label("Creation key").fill("a guess")
        press(page, "Create the poll")
        expect(page.get_by_role("heading", name="That is not the key")).to_be_visible()
        check_page(page)
        page.get_by_label("Creation key").fill(KEY)
        press(page, "Continue")
        expect(page.get_by_role("heading", name="Films")).to_be_visible()


def test_a_limit_is_shown_on_a_page_and_inside_a_fold(visit, tmp_path):
    with serving_alone(tmp_path, FAIRVOTE_RATE_LIMITS="0.0001") as server:  # One of each.
        page = visit(server.url, tolerate="429")
        press(page, "Try an example")
        page.locator("form[action$='/close/'] button").first.click()
        page.get_by_text("Why not the others?").click()
        folds = page.locator("details.left-out")
        for place in 0, 1:
            folds.nth(place).locator("summary").first.click()
        expect(page.get_by_text("Too many questions").first).to_be_visible()
        page.goto(server.url)
        press(page, "Try an example")
        expect(page.get_by_text("Too many polls have been started")).to_be_visible()
        check_page(page)
