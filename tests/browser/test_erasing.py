from playwright.sync_api import expect

from tests.browser.actions import press, rating
from tests.browser.checks import check_page


def test_erasing_a_removed_member(server, visit, poll):
    ana, token = poll["members"][0], poll["organizer_token"]
    ballot = visit(ana["url"])
    rating(ballot, "Curry", 4).check()
    expect(ballot.locator(".all-saved")).to_be_visible()
    server.api("POST", f"polls/{poll['id']}/close/", token=token)
    page = visit(f"{server.url}/organize/{token}/members/{ana['id']}/remove/")
    press(page, "Remove the member")
    expect(page.get_by_text("is removed.")).to_be_visible()
    page.goto(f"{server.url}/organize/{token}/")
    page.get_by_text("Everyone's totals in these rounds").click()
    page.get_by_text("Removed from the group").click()
    check_page(page)
    page.get_by_role("link", name="Erase them from all results").click()
    page.wait_for_url("**/erase/")
    check_page(page)
    press(page, "Erase them")
    expect(page.get_by_text("is erased.")).to_be_visible()
