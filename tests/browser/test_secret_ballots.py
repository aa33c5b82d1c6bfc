from playwright.sync_api import expect

from tests.browser.actions import press, rating
from tests.browser.checks import check_page


def test_a_secret_poll_from_the_invitations_to_the_cards(server, visit):
    organizer = visit(server.url, java_script_enabled=False)
    organizer.get_by_label("What are you choosing?").fill("Books")
    organizer.get_by_label("Items to choose from").fill("Dune\nEmma")
    organizer.get_by_label("How many to pick").fill("1")
    organizer.get_by_text("More options").click()
    organizer.get_by_label("Secret ballots").check()
    press(organizer, "Create the poll")
    organizer.get_by_role("link", name="Members and their links").click()
    organizer.get_by_label("Add members").fill("Ana\nBen")
    press(organizer, "Add")

    members = {}  # Only Ben has JavaScript.
    for name, stars in {"Ana": 5, "Ben": 4}.items():
        invitation = organizer.get_by_label(name, exact=True).input_value()
        members[name] = page = visit(invitation, java_script_enabled=name == "Ben")
        expect(page.get_by_role("heading", name=f"Are you {name}?")).to_be_visible()
        press(page, "Yes, that is me")
        expect(page.get_by_text("Your ballot is secret, even from the organizer.")).to_be_visible()
        rating(page, "Emma", stars).check()
        press(page, "I'm done")
        expect(page.get_by_text("Your 1 rating is saved")).to_be_visible()

    used = visit(invitation, tolerate="410")
    expect(used.get_by_role("heading", name="This invitation has been used")).to_be_visible()
    check_page(used)
    organizer.reload()
    expect(organizer.get_by_text("They have their link. You cannot see it.")).to_have_count(2)
    organizer.get_by_role("link", name="Back to the poll").click()
    press(organizer, "Close")
    expect(organizer.locator(".picks li strong")).to_have_text("Emma")
    expect(organizer.locator("main")).not_to_contain_text("Ana")
    used.goto(organizer.url)
    check_page(used)

    ben = members["Ben"]
    ben.goto(invitation)
    expect(ben.locator("#card")).to_contain_text("Emma")
    expect(ben.locator("main")).not_to_contain_text("Ana")


def test_the_invitation_is_accessible(visit, new_poll):
    check_page(visit(new_poll(secret_ballots=True)["members"][0]["url"]))
