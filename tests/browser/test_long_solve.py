"""A result that takes a worker some seconds."""

import pytest
from playwright.sync_api import expect

from tests import hard
from tests.browser.checks import DESKTOP, check_page
from tests.browser.test_autosave import FAILED_REQUEST
from tests.processes import serving
from tests.remote import RemotePoll


def test_the_page_shows_progress_and_the_best_so_far(visit, tmp_path):
    with serving(tmp_path, FAIRVOTE_TIME_LIMIT="3600") as server:
        poll = RemotePoll.hard(server)
        page = visit(poll.made["organizer_url"], tolerate=FAILED_REQUEST)
        page.get_by_role("button", name="Close").click()
        expect(page.get_by_role("heading", name="Working out the picks")).to_be_visible()
        bar = page.get_by_role("progressbar")
        expect(bar).not_to_have_attribute("value", bar.get_attribute("value"))
        expect(page.locator(".so-far li")).to_have_count(hard.K)
        page.context.set_offline(True)
        expect(page.get_by_text("cannot be reached")).to_be_visible()
        page.context.set_offline(False)
        expect(page.get_by_text("cannot be reached")).to_be_hidden()
        page.route("**/result/", lambda route: route.fulfill(status=204))  # Holds the page still.
        check_page(page)
        page.set_viewport_size(DESKTOP)
        check_page(page)
        page.close()


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "plain"])
def test_the_result_and_a_slow_why_not_arrive(visit, tmp_path, scripts):
    def wait_for(locator):
        while not scripts and page.get_by_role("link", name="Check again").count():
            page.wait_for_timeout(300)
            page.get_by_role("link", name="Check again").click()
        expect(locator).to_be_visible(timeout=90_000)

    with serving(tmp_path, FAIRVOTE_TIME_LIMIT="2") as server:
        poll = RemotePoll.hard(server)
        poll.close()
        address = f"{poll.made['members'][0]['url']}{poll.made['id']}/result/"
        page = visit(address, java_script_enabled=scripts)
        wait_for(page.locator("#picks"))
        page.get_by_text("Why not the others?").click()
        page.locator(".left-out summary").first.click()
        if not scripts:
            page.get_by_role("link", name="See what picking").first.click()
        wait_for(page.get_by_text("this list with").or_(page.get_by_text("what it changes")))
