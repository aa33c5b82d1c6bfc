"""The admin site, on a phone and on a desktop."""

from playwright.sync_api import expect

from tests.browser.actions import follow, press
from tests.browser.checks import DESKTOP, PHONE, check_page
from tests.processes import manage, serving_alone

PASSWORD = "seven quiet herons"

# A box that hides its overflow would clip a cell without making the page scroll.
CLIPPED = """() => [...document.querySelectorAll("main :is(th, td, input, select)")]
  .filter((each) => each.getBoundingClientRect().right > innerWidth - 16)
  .map((each) => each.outerHTML)"""


def open_list(page, name):
    page.get_by_role("navigation", name="Lists").get_by_role("link", name=name).click()


def log_in(page, name):
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Log in")


def check(page):
    check_page(page)
    assert page.evaluate(CLIPPED) == []


def test_an_organizer_works_in_the_admin_site(server, visit, new_poll):
    new_poll(title="Somebody else's")
    poll = new_poll(k=1)
    ballot = {"ratings": {poll["items"][0]["id"]: 5}}
    server.api("PUT", f"polls/{poll['id']}/ballot/", ballot, token=poll["members"][0]["token"])
    page = visit(poll["organizer_url"], viewport=DESKTOP)
    follow(page, "Your group")
    follow(page, "Organizers and accounts")
    page.get_by_label("Username").fill("olga")
    for label in "Password", "Password again":
        page.get_by_label(label, exact=True).fill(PASSWORD)
    check(page)
    press(page, "Create my account")
    follow(page, "Open the admin site")
    press(page, "Log out")
    follow(page, "Log in again")
    check(page)
    log_in(page, "olga")
    expect(page.locator(".group-cards h2")).to_have_text(["Dinners"])
    expect(page.locator(".group-cards .button")).to_have_text(["Send a reminder"])

    open_list(page, "Polls")
    expect(page.locator("#result_list tbody th")).to_have_text(["Dinners"])
    page.locator("#result_list tbody th a").click()
    page.locator("#id_goods-0-name").fill("Korma")
    expect(page.get_by_role("button", name="Add another Item")).to_be_visible()
    check(page)
    page.get_by_role("button", name="Save", exact=True).click()
    check(page)
    page.set_viewport_size(PHONE)
    page.locator("#action-toggle").check()
    page.get_by_label("What to do with the selected rows").select_option("close")
    press(page, "Apply")
    expect(page.get_by_text("Dinners: Closed.")).to_be_visible()
    expect(page.locator("#result_list .field-state")).to_have_text("Closed")
    page.locator("#result_list tbody th a").click()
    expect(page.locator(".field-outcome li")).to_have_text(["Korma"])
    check(page)

    open_list(page, "Members")
    follow(page, "Add a member")
    page.locator(".select2-selection").click()
    expect(page.locator(".select2-results__option")).to_have_text(["Dinners"])


def test_nothing_is_clipped_on_a_phone(visit, tmp_path):
    long = "Donaudampfschifffahrtsgesellschaftskapitänswitwenrente"
    with serving_alone(tmp_path) as server:
        draft = {"title": long, "items": [long, "Dal"], "k": 1, "members": [long]}
        closed = server.api("POST", "polls/", draft)
        url, ballot = f"polls/{closed['id']}/", {"ratings": {closed["items"][0]["id"]: 5}}
        server.api("PUT", f"{url}ballot/", ballot, token=closed["members"][0]["token"])
        server.api("POST", f"{url}close/", {}, token=closed["organizer_token"])
        costs = [{"name": name, "cost": 10} for name in draft["items"]]
        server.api("POST", "polls/", {"title": long, "items": costs, "budget": 15})
        account = ["createsuperuser", "--noinput", "--username", long, "--email", "a@example.org"]
        made = manage(tmp_path / "data", *account, DJANGO_SUPERUSER_PASSWORD=PASSWORD)
        assert made.returncode == 0, made.stderr
        page = visit(f"{server.url}/admin/")
        log_in(page, long)
        check(page)
        for name in "Groups", "Polls", "Members", "Items", "Ratings", "Results", "Accounts":
            open_list(page, name)
            expect(page.get_by_role("heading", level=1)).to_have_text(name)
            check(page)
            page.locator("#result_list tbody th a").first.click()
            check(page)
        follow(page, "Delete")
        check(page)
