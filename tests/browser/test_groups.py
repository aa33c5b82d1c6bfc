"""Three children and a parent pick four films, with every setting left as it is."""

from playwright.sync_api import expect

from tests.browser.actions import press, rating
from tests.browser.checks import check_page

FILMS = ["Up", "Cars", "Coco", "Brave", "Soul", "Vertigo", "Casablanca", "Jaws"]
CHILD, PARENT = [5, 5, 5, 5, 4, 1, 0, 0], [2, 3, 2, 2, 2, 5, 4, 0]


def test_the_parent_gets_the_film_that_they_love_and_can_see_why(server, visit):
    organizer = visit(server.url)
    organizer.get_by_label("What are you choosing?").fill("Film nights")
    organizer.get_by_label("Items to choose from").fill("\n".join(FILMS))
    organizer.get_by_label("How many to pick").fill("4")
    press(organizer, "Create the poll")
    invitation = organizer.get_by_label("Link for the group").input_value()
    for name, values in {"Ana": CHILD, "Ben": CHILD, "Cy": CHILD, "Pat": PARENT}.items():
        page = visit(invitation)
        page.get_by_label("Your name").fill(name)
        press(page, "Start rating")
        for film, value in zip(FILMS, values, strict=True):
            if value:
                rating(page, film, value).check()
        press(page, "I'm done")
        expect(page.get_by_text("ratings are saved")).to_be_visible()
    press(organizer, "Close the poll and pick")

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
