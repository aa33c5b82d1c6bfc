"""What members and organizers are told of renames, joins, small groups and deleted polls."""

from playwright.sync_api import expect

from tests.browser.actions import item
from tests.browser.checks import check_page
from tests.remote import RemotePoll


def test_a_renamed_item_in_a_small_group(server, visit):
    poll = RemotePoll.dinners(server)
    first = poll.made["items"][0]
    poll.call("PATCH", f"items/{first['id']}/", {"name": "Chores", "note": "Bring gloves"})
    page = visit(poll.made["members"][0]["url"])
    expect(item(page, "Chores")).to_contain_text(f"It was “{first['name']}”.")
    check_page(page)
    poll.close()
    page.reload()
    expect(page.locator("#interventions")).to_contain_text("to “Chores” after it was rated.")
    page.get_by_text("Why not the others?").click()
    page.get_by_text("Why not this one?").first.click()
    expect(page.get_by_text("How the others would fare is not shown.")).to_be_visible()


def test_who_joined_by_a_link_with_a_bracket_after_it(server, visit, poll):
    page = visit(poll["share_url"] + ").")
    page.get_by_label("Your name").fill("Wren")
    page.keyboard.press("Enter")
    page.wait_for_url("**/member/**")
    page.goto(f"{server.url}/organize/{poll['organizer_token']}/members/")
    expect(page.get_by_text("Joined by link on")).to_have_count(1)
    check_page(page)


def test_the_waiting_page_of_a_deleted_poll_says_so(server, visit, poll):
    page = visit(f"{poll['members'][0]['url']}{poll['id']}/result/", tolerate="404")
    expect(page.locator("#waiting")).to_be_visible()
    page.request.delete(
        f"{server.url}/api/v1/polls/{poll['id']}/",
        headers={"Authorization": f"Bearer {poll['organizer_token']}"},
    )
    expect(page.get_by_text("The poll was deleted")).to_be_visible()
