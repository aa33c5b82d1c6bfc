from playwright.sync_api import expect

from tests.browser.actions import follow, press
from tests.browser.checks import check_both_widths, check_page
from tests.remote import RemotePoll


def test_a_member_reads_that_it_was_other_peoples_turn(server, visit):
    draft = {"title": "Books", "k": 1, "items": ["Dune", "Odes", "Kim"], "members": list("ABC")}
    poll = RemotePoll(server, draft | {"rule": "nash-ejr"}, [[5, 1, 4], [5, 1, 4], [1, 5, 1]])
    poll.close()
    second = poll.call("POST", "next-round/", {"title": "More books"})
    page = visit(f"{poll.made['members'][0]['url']}{second['id']}/")
    expect(page.locator("#say")).to_contain_text("count for less this round")
    server.api("POST", f"polls/{second['id']}/close/", {}, token=poll.made["organizer_token"])
    page.reload()
    expect(page.locator("#card")).to_contain_text("It was other people's turn.")
    check_page(page)
    follow(page, "Your group")
    expect(page.locator("#season tbody .heart")).to_have_count(1)
    check_both_widths(page)


def test_the_example_club_and_the_organizers_switches(server, visit):
    page = visit(server.url)
    press(page, "Try a club some months in")
    expect(page.locator("#season tbody .heart")).to_have_count(18)
    check_both_widths(page)
    follow(page, "Taking turns")
    check_both_widths(page)
    follow(page, "Start a fresh season")
    check_both_widths(page)
    press(page, "Start the season")
    expect(page.locator("#season")).to_contain_text("no longer count")
