"""The switch without JavaScript, and pages that run from right to left."""

from itertools import count

from playwright.sync_api import expect

from tests.browser.checks import check_page, check_width


def test_the_switch_works_without_javascript(visit, poll):
    page = visit(poll["members"][0]["url"], locale="de-AT", java_script_enabled=False)
    expect(page.locator("html")).to_have_attribute("lang", "de")
    ballot = page.url
    page.locator(".languages summary").click()
    page.get_by_role("link", name="Polski").click()
    expect(page.locator("html")).to_have_attribute("lang", "pl")
    assert page.url == ballot
    page.goto(poll["organizer_url"])
    expect(page.locator("html")).to_have_attribute("lang", "pl")


def test_stars_and_sliders_start_at_the_right_in_arabic(visit, new_poll, stored):
    page = visit(new_poll()["members"][0]["url"], locale="ar")
    stars = page.locator(".item").first.locator("input").all()
    places = [star.bounding_box()["x"] for star in stars]
    assert places == sorted(places, reverse=True)

    poll = new_poll(ballot_style="slider")
    page.goto(poll["members"][0]["url"])
    first, second, third = page.locator("[type=range]").all()[:3]
    width = first.bounding_box()["width"]
    first.click(position={"x": width - 5, "y": 20})
    second.click(position={"x": 5, "y": 20})
    third.press("ArrowRight")
    expect(page.locator("[data-state=saved]")).to_have_count(3)
    assert [stored(poll)[item["name"]] for item in poll["items"][:3]] == [0, 100, 0]


def test_the_main_pages_fit_a_phone_in_other_languages(server, visit, poll):
    """Arabic mirrors the page, so axe checks it too. The others change only the words' lengths."""

    def check(url, then=lambda: None):
        for language in "de", "zh-hans", "ar":
            page.context.add_cookies([{"name": "language", "value": language, "url": server.url}])
            page.goto(url)
            expect(page.locator("html")).to_have_attribute("lang", language)
            then()
            check_page(page) if language == "ar" else check_width(page)

    def rate():
        page.locator(".item input").nth(next(stars)).click()
        expect(page.locator("[data-state=saved]")).to_have_count(1)

    page, stars = visit(f"{server.url}/healthz"), count(1)
    check(server.url)
    check(poll["members"][0]["url"], rate)
    server.api("POST", f"polls/{poll['id']}/close/", token=poll["organizer_token"])
    check(poll["members"][0]["url"])
    check(poll["organizer_url"])
