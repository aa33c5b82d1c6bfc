"""A poll of each kind, from the home page to its result. tests/kinds.py works out the figures."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import press
from tests.browser.checks import check_page
from tests.kinds import MEMBERS, POLLS
from tests.remote import vote

FIELDS = {"k": "How many to pick", "budget": "Budget", "quotas": "Limits"}
CASES = {
    "budget": (
        "Spend a budget",
        ["Museum", "Pizza", "Kites"],
        "€80.30 of €100 is spent, and €19.70 is left.",
        "the budget gives you €33.33. The best that you could buy with it is worth 4 to you.",
    ),
    "quotas": (
        "Pick a mix",
        ["Gone Girl", "Emma"],
        "Thriller: at most 1 1 picked",
        "add up to 5. That is 100% of the 5 you would get by choosing alone.",
    ),
    "decisions": (
        "Settle several questions",
        ["Coast", "Yes", "No"],
        "Tents? No",
        "you could be sure of 3, even going last",
    ),
    "private": (
        "Share things out",
        ["Piano", "Clock", "Rug", "Albums"],
        "Cy You",
        "What Ana gets is worth 5 to you. Without “Piano” it would be 0, against your 4.",
    ),
}


def item_id(row):
    return int(row.get_by_role("radio").first.get_attribute("name"))


@pytest.mark.parametrize("kind", POLLS)
def test_a_poll_of_each_kind_runs_to_its_result_without_javascript(server, visit, kind):
    poll, (choice, picks, about_picks, on_cys_card) = POLLS[kind], CASES[kind]
    page = visit(server.url, java_script_enabled=False)
    page.get_by_text("Other kinds").click()
    page.get_by_role("button", name=choice).click()
    expect(page.get_by_role("heading", name=choice)).to_be_visible()
    addresses = [page.url]
    page.get_by_label("What are you choosing?").fill("Ours")
    page.locator("#id_items").fill(poll["items"])
    for name in FIELDS.keys() & poll.keys():
        page.get_by_label(FIELDS[name], exact=True).fill(poll[name])
    press(page, "Create the poll")
    invitation, organize = page.get_by_label("Link for the group").input_value(), page.url

    for name, ratings in zip(MEMBERS[:2], poll["ratings"], strict=False):
        vote(server, invitation, name, ratings)
    page.goto(invitation)
    page.get_by_label("Your name").fill("Cy")
    press(page, "Start rating")
    page.wait_for_url("**/member/**")
    ballot = page.url
    # Each ballot has its own order, and the ids follow the order in which items were typed.
    rows = sorted(page.locator(".item").all(), key=item_id)
    for row, value in zip(rows, poll["ratings"][2], strict=True):
        row.locator(f"[value='{value}']").check()
    press(page, "I'm done")
    expect(page.get_by_text("ratings are saved")).to_be_visible()

    scripted = visit(ballot)
    check_page(scripted)
    page.goto(organize)
    press(page, "Close the poll and")
    page.wait_for_url("**/result/")
    addresses += [page.url, f"{ballot}result/"]
    page.goto(addresses[-1])
    assert sorted(page.locator("#picks :is(li div, dd) > strong").all_inner_texts()) == sorted(
        picks
    )
    expect(page.locator("#picks")).to_contain_text(about_picks)
    expect(page.locator("#card")).to_contain_text(on_cys_card)
    for address in addresses:
        scripted.goto(address)
        check_page(scripted)
