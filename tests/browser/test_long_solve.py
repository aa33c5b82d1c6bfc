"""A result that takes a worker some seconds."""

from playwright.sync_api import expect

from tests import hard
from tests.browser.checks import check_both_widths
from tests.browser.test_autosave import FAILED_REQUEST
from tests.browser.test_result import left_out
from tests.processes import NO_TIME, running, serving
from tests.remote import RemotePoll


def test_the_page_shows_progress_and_the_best_so_far(visit, tmp_path):
    with serving(tmp_path, FAIRVOTE_TIME_LIMIT="3600", **NO_TIME) as server:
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
        check_both_widths(page)
        page.close()


def test_the_result_and_a_slow_why_not_arrive_with_and_without_scripts(visit, tmp_path):
    def wait_for(page, locator):
        while page is plain and page.get_by_role("link", name="Check again").count():
            page.wait_for_timeout(700)
            page.get_by_role("link", name="Check again").click()
        expect(locator).to_be_visible(timeout=90_000)

    with serving(tmp_path, "--no-worker", **NO_TIME) as server:
        poll = RemotePoll.dinners(server)
        poll.close()
        address = f"{poll.made['members'][0]['url']}{poll.made['id']}/result/"
        scripted, plain = visit(address), visit(address, java_script_enabled=False)
        expect(plain.get_by_role("link", name="Check again")).to_be_visible()
        with running(tmp_path, "worker"):
            for page, name in (scripted, "Dal"), (plain, "Soup"):
                wait_for(page, page.locator("#picks"))
                left_out(page, name).locator("> summary").click()
                if page is plain:
                    page.get_by_role("link", name="See what picking “Soup”").click()
                wait_for(page, page.get_by_text("the best list with"))
