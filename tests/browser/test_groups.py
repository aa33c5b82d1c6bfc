"""Three children and a parent pick four films, by the rule that the home page proposes."""

from playwright.sync_api import expect

from tests.browser.actions import press
from tests.browser.checks import check_page
from tests.remote import RemotePoll

FILMS = ["Up", "Cars", "Coco", "Brave", "Soul", "Vertigo", "Casablanca", "Jaws"]
CHILD, PARENT = [5, 5, 5, 5, 4, 1, 0, 0], [2, 3, 2, 2, 2, 5, 4, 0]


def test_the_parent_gets_the_film_that_they_love_and_can_see_why(server, visit):
    draft = {"title": "Film nights", "items": FILMS, "k": 4, "members": ["Ana", "Ben", "Cy", "Pat"]}
    poll = RemotePoll(server, draft | {"rule": "nash-ejr"}, [CHILD, CHILD, CHILD, PARENT])
    poll.close()
    page, organizer = (
        visit(poll.made["members"][3]["url"]),
        visit(f"{poll.made['organizer_url']}result/"),
    )

    expect(page.locator(".picks li", has_text="Vertigo")).to_contain_text("Owed")
    expect(page.locator("#summary")).to_contain_text("All 4 people get something that they love.")
    expect(page.get_by_text("you were owed one that you love")).to_be_visible()
    expect(page.get_by_text("“Vertigo” is on the list because it was owed")).to_be_visible()
    expect(page.get_by_text("At least what taking turns guarantees.")).to_be_hidden()
    page.get_by_text("Your totals, and your shares").click()
    expect(page.get_by_text("At least what taking turns guarantees.")).to_be_visible()
    page.get_by_text("What was checked").click()
    expect(page.get_by_text("Every group is represented.")).to_be_visible()
    check_page(page)

    organizer.get_by_text("The rules side by side").click()
    press(organizer, "Switch to this rule : Most popular")
    expect(organizer.locator("#unrepresented")).to_contain_text("That is: Pat.")
    check_page(organizer)
