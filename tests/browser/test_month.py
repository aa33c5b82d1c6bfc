"""A club's two months and a family's six film nights, from the home page to the calendar."""

import re
from datetime import date
from zoneinfo import ZoneInfo

from icalendar import Calendar
from playwright.sync_api import expect

from tests.browser.actions import follow, press, rating
from tests.browser.checks import check_both_widths

TALL_PHONE = {"width": 390, "height": 844}
YEAR = date.today().year + 1
BOOKS = {"Ana": "The Moonstone", "Ben": "Rebecca", "Pam": "Leaves of Grass"}


def words_besides(page, names):
    text = page.inner_text("body")
    for name in sorted(names, key=len, reverse=True):
        text = text.replace(name, "")
    return len(re.findall(r"\w\S*", text))


def is_on_first_screen(locator):
    box = locator.bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= TALL_PHONE["height"]


def rate(page, stars):
    for name, value in stars.items():
        rating(page, re.compile(f"^{name}"), value).check()
    press(page, "I'm done")
    expect(page.get_by_text("are saved")).to_be_visible()


def downloaded_dates(page):
    with page.expect_download() as download:
        follow(page, "Download the dates")
    events = Calendar.from_ical(download.value.path().read_bytes()).events
    return [(str(e["summary"]), e.start.astimezone(ZoneInfo("Europe/Berlin"))) for e in events]


def test_two_months_of_a_club(server, visit):
    organizer = visit(server.url, viewport=TALL_PHONE, timezone_id="Europe/Berlin")
    organizer.get_by_label("What are you choosing?").fill("Book club: January")
    organizer.get_by_label("Let members nominate first").check()
    organizer.get_by_label("How many to pick").fill("1")
    organizer.get_by_label("How many to pick").press("Enter")
    invitation = organizer.get_by_label("Link for the group").input_value()
    names = [*BOOKS, *BOOKS.values(), "Book club: January", "Book club: February", "Odes"]
    assert words_besides(organizer, names) <= 150
    check_both_widths(organizer)

    phones = {name: visit(invitation, viewport=TALL_PHONE, tolerate="422") for name in BOOKS}
    for name, phone in phones.items():
        phone.get_by_label("Your name").fill(name)
        press(phone, "Start nominating")
        phone.get_by_label("Your idea, or a link to it").fill(BOOKS[name])
        phone.get_by_label("Why this one?").fill("You will love it")
        press(phone, "Nominate")
        expect(phone.locator("#own")).to_contain_text(BOOKS[name])
    pam = phones["Pam"]
    pam.get_by_label("Your idea, or a link to it").fill("www.imdb.com/title/tt0093779/")
    press(pam, "Nominate")
    expect(pam.get_by_text("called? Type its name")).to_be_visible()
    pam.get_by_label("Your idea, or a link to it").fill("Moonstone")
    press(pam, "Nominate")
    expect(pam.locator("#alike")).to_contain_text("“The Moonstone”")
    check_both_widths(pam)
    press(pam, "Yes, add mine")
    follow(pam, "Change Moonstone")
    check_both_widths(pam)
    press(pam, "Withdraw it")

    organizer.reload()
    assert is_on_first_screen(organizer.get_by_role("button", name="Start the rating"))
    press(organizer, "Start the rating")
    thrillers, poetry = (
        dict(zip(BOOKS.values(), (5, 4, 1), strict=True)),
        dict(zip(BOOKS.values(), (1, 1, 5), strict=True)),
    )
    for name, phone in phones.items():
        phone.reload()
        rate(phone, poetry if name == "Pam" else thrillers)
    organizer.reload()
    assert words_besides(organizer, names) <= 150
    assert is_on_first_screen(organizer.get_by_role("button", name="Close the poll and pick"))
    press(organizer, "Close the poll and pick")
    follow(organizer, "Plan the dates")
    first = next(day for n in range(1, 8) if (day := date(YEAR, 3, n)).weekday() == 3)
    organizer.get_by_label("First date").fill(f"{first}T19:00")
    organizer.get_by_label("And then").select_option("weekday-of-month")
    check_both_widths(organizer)
    press(organizer, "Save the dates")

    # The page replaces itself once the poll has closed, and a reload at that moment would fail.
    for phone in phones.values():
        expect(phone.locator(".picks")).to_be_visible()
    pam.reload()
    expect(pam.locator(".picks")).to_contain_text("You will love it")
    for part in ".picks li", ".card-lead", "#share > summary":
        assert is_on_first_screen(pam.locator(part)), part
    assert words_besides(pam, names) <= 120
    check_both_widths(pam)
    stranger = visit(invitation)
    expect(stranger.locator(".picks")).to_contain_text("The Moonstone")
    check_both_widths(stranger)

    follow(organizer, "Back to the poll")
    follow(organizer, "Next round")
    expect(organizer.get_by_label("What are you choosing?")).to_have_value("Book club: February")
    press(organizer, "Start the round")
    pam.reload()
    follow(pam, "Open now: Book club: February")
    pam.get_by_label("Your idea, or a link to it").fill("Odes")
    press(pam, "Nominate")
    organizer.reload()
    press(organizer, "Start the rating")

    ben = phones["Ben"]
    follow(ben, "Your group")
    follow(ben, "Use another device")
    press(ben, "Get a code")
    check_both_widths(ben)
    follow(stranger, "My groups")
    stranger.get_by_label("Code from your other device").fill(ben.locator("#code").inner_text())
    press(stranger, "Continue on this device")
    for phone in phones["Ana"], stranger, pam:
        phone.goto(server.url)
        follow(phone, "Rate")
        rate(phone, {"Odes": 4 if phone is pam else 1})
    organizer.reload()
    press(organizer, "Close the poll and pick")
    expect(organizer.locator(".picks")).to_contain_text("Leaves of Grass")

    expect(stranger.locator("#card")).to_contain_text("It was other people's turn.")
    assert words_besides(stranger, names) <= 120
    stranger.get_by_text("Calendar", exact=True).click()
    dates = downloaded_dates(stranger)
    assert [name for name, _ in dates] == ["The Moonstone", "Leaves of Grass"]
    assert [(at.month, at.weekday(), at.day <= 7, at.hour) for _, at in dates] == [
        (3, 3, True, 19),
        (4, 3, True, 19),
    ]
    follow(stranger, "My groups")
    check_both_widths(stranger)
    press(stranger, "Forget all of them")
    expect(stranger.locator("#groups")).to_contain_text("None yet.")


def test_a_familys_six_film_nights_on_one_phone_without_scripts(server, visit):
    films = ["Up", "Cars", "Coco", "Brave", "Soul", "Vertigo", "Casablanca", "Jaws"]
    page = visit(server.url, java_script_enabled=False)
    page.get_by_label("What are you choosing?").fill("Film nights")
    page.get_by_label("Items to choose from").fill("\n".join(films))
    page.get_by_label("How many to pick").fill("6")
    press(page, "Create the poll")
    page.goto(page.get_by_label("Link for the group").input_value())
    for name, stars in {"Kit": [5, 5, 4, 0, 0, 0, 0, 0], "Pat": [0, 0, 0, 2, 3, 5, 0, 0]}.items():
        page.get_by_label("Your name").fill(name)
        press(page, "Start rating")
        rate(page, {film: value for film, value in zip(films, stars, strict=True) if value})
        follow(page, "Pass this device")
    page.goto(server.url)
    follow(page, "Review and close")
    press(page, "Close the poll and pick")
    order = page.locator(".picks strong").all_inner_texts()
    follow(page, "Plan the dates")
    page.get_by_label("First date").fill(f"{YEAR}-03-12T19:00")
    page.get_by_label("Time zone").select_option("Europe/Berlin")
    press(page, "Save the dates")
    follow(page, f"Change {order[0]}")
    press(page, "Mark as done")
    follow(page, f"Change {order[1]}")
    press(page, "Skip this date")
    dates = downloaded_dates(page)
    assert [name for name, _ in dates] == [f"\N{CHECK MARK} {order[0]}", *order[1:]]
    weeks = [((at.date() - dates[0][1].date()).days / 7, at.hour) for _, at in dates]
    assert weeks == [(week, 19) for week in (0, 2, 3, 4, 5, 6)]

    checked = visit(page.url)
    check_both_widths(checked)
    follow(checked, f"Change {order[2]}")
    check_both_widths(checked)
    checked.goto(re.sub(r"\d+/dates/.*", "", page.url))
    check_both_widths(checked)
    follow(checked, "Start rounds automatically")
    check_both_widths(checked)
    checked.goto(server.url)
    check_both_widths(checked)
