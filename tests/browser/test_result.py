"""The figures expected here are worked out in tests/polls/results.py."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import press
from tests.browser.checks import DESKTOP, PHONE, check_both_widths, check_page
from tests.polls.results import DINNERS, TRIO

ORDER = ("#picks", "#card", "#summary", "#left-out", "#popular", "#method")


class Poll:
    """A poll on the server, rated through the API."""

    def __init__(self, server, ratings=TRIO, *, items=DINNERS, k=3, **options):
        self._server = server
        draft = {"title": "Dinners", "k": k, "items": items, "members": list(ratings), **options}
        self._made = server.api("POST", "polls/", draft)
        self.share_url = self._made["share_url"]
        self._members = {member["name"]: member for member in self._made["members"]}
        for name, row in ratings.items():
            self.rate(name, row)

    def rate(self, name, row):
        ratings = {item["id"]: value for item, value in zip(self._made["items"], row, strict=True)}
        self._call("PUT", "ballot", {"ratings": ratings}, self._members[name]["token"])

    def close(self):
        self._call("POST", "close", {}, self._made["organizer_token"])
        return self

    def result(self, name=None):
        if name is None:
            return f"{self._made['organizer_url']}result/"
        return f"{self._members[name]['url']}{self._made['id']}/result/"

    def _call(self, method, route, body, token):
        self._server.api(method, f"polls/{self._made['id']}/{route}/", body, token=token)


def unfold_left_out(page):
    for fold in page.locator("details#left-out:not([open])").all():
        fold.locator("> summary").click()


def left_out(page, name):
    unfold_left_out(page)
    return page.locator(".left-out").filter(has=page.locator("summary", has_text=name))


def picks(page):
    return page.locator(".picks li strong")


def check_with_answers(page, check=check_page):
    """Loads every "Why not this one?" first, so that the answers are checked too."""
    unfold_left_out(page)
    for fold in page.locator(".left-out").all():
        fold.locator("> summary").click()
        expect(fold.locator(".swap")).to_be_visible()
    check(page)


def test_a_member_reads_their_card_and_asks_why_not(server, visit):
    page = visit(Poll(server).close().result("Cy"))
    expect(picks(page)).to_have_text(["Pizza", "Curry", "Tacos"])
    page.get_by_text("Your totals, and your shares").click()
    expect(page.locator("#card")).to_contain_text("add up to 4. That is 67% of the 6")
    expect(page.locator("#popular")).to_contain_text("You would get 0 instead of 4.")
    for viewport in DESKTOP, PHONE:
        page.set_viewport_size(viewport)
        bar, got = (page.locator(f"#card rect.{part}").bounding_box() for part in ("track", "got"))
        assert got["width"] / bar["width"] == pytest.approx(4 / 6, abs=0.01)
        tops = [page.locator(part).bounding_box()["y"] for part in ORDER]
        assert tops == sorted(tops)

    soup = left_out(page, "Soup")
    expect(soup).not_to_contain_text("the best list")
    soup.locator("> summary").press("Enter")
    expect(soup).to_contain_text("the best list with “Soup” is no better")
    expect(soup).to_contain_text("You would get 6 instead of 4.")
    expect(page.get_by_text("Ben")).to_have_count(0)
    check_both_widths(page)


def test_the_organizer_compares_the_rules_and_switches(server, visit):
    page = visit(Poll(server).close().result())
    check_with_answers(page, check_both_widths)
    page.get_by_text("The rules side by side").click()
    press(page, "Switch to this rule : Most popular")
    expect(page.locator("#summary")).to_contain_text("changed the rule after ratings could be seen")
    expect(page.locator("#summary")).to_contain_text("1 person gets less than they were owed")
    expect(page.locator("#result")).to_contain_text("1 of 3 people gets less than taking turns")
    expect(picks(page)).to_have_text(["Pizza", "Tacos", "Burgers"])
    check_with_answers(page)


def test_a_tie_a_forced_pick_and_long_names_fit_a_phone(server, visit):
    long = "W" * 120
    ratings = {long: [1, 1, 0], **{f"M{i}": [1, 1, 5] for i in range(9)}}
    items = [{"name": name + long, "note": long, "link": "https://example.org/"} for name in "ABC"]
    poll = Poll(server, ratings, items=items, k=1, rule="nash", ratings_public=True).close()
    member, organizer = visit(poll.result("M0")), visit(poll.result())
    expect(member.locator("#tie")).to_contain_text("exactly as good")
    check_with_answers(member)
    organizer.get_by_role("link", name="Compare the rules").click()
    expect(organizer.locator("#rule-nash-smooth")).to_be_in_viewport()
    check_page(organizer)


def test_without_javascript_why_not_and_the_text_for_a_chat_still_work(server, visit):
    page = visit(Poll(server).close().result("Cy"), java_script_enabled=False)
    left_out(page, "Soup").locator("> summary").click()
    expect(page.get_by_text("Working it out").first).to_be_hidden()
    page.get_by_role("link", name="See what picking “Soup” would change").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Why not “Soup”?")
    expect(page.locator("main")).to_contain_text("You would get 6 instead of 4.")
    page.get_by_role("link", name="Back to the result").click()
    page.get_by_text("Share", exact=True).click()
    assert "1. Pizza" in page.get_by_label("The result as text").input_value()
    expect(page.get_by_role("button", name="Copy the text")).to_have_count(0)


def test_an_answer_that_fails_to_load_leaves_a_link_to_it(server, visit):
    page = visit(Poll(server).close().result("Cy"), tolerate="ERR_|htmx:")
    page.context.set_offline(True)
    with page.expect_event("requestfailed"):
        left_out(page, "Soup").locator("> summary").click()
    page.context.set_offline(False)
    page.get_by_role("link", name="See what picking “Soup” would change").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Why not “Soup”?")
    check_page(page)


def test_the_result_is_copied_as_text(server, visit):
    poll = Poll(server).close()
    page = visit(poll.result("Cy"), permissions=["clipboard-read", "clipboard-write"])
    page.get_by_text("Share", exact=True).click()
    press(page, "Copy the text")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == (
        "Dinners\n\n1. Pizza\n2. Curry\n3. Tacos\n\n3 of 3 members answered. "
        f"All 3 people get something that they love.\n{poll.share_url}"
    )


def test_print_opens_the_method_and_leaves_out_controls_and_secret_links(server, visit):
    page = visit(Poll(server).close().result("Cy"))
    page.get_by_text("Your personal link").click()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    expect(page.get_by_text("The picks are proved optimal")).to_be_visible()
    expect(page.locator("#card")).to_be_visible()
    expect(page.locator("input:visible, button:visible, textarea:visible")).to_have_count(0)
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(page.locator("#method")).not_to_have_attribute("open", "")


def test_a_live_result_follows_the_ratings_and_keeps_the_readers_place(server, visit):
    poll = Poll(server, {**TRIO, "Cy": [0] * 5}, live_results=True)
    page = visit(poll.result("Ana"))
    expect(picks(page)).to_have_text(["Pizza", "Tacos", "Burgers"])
    check_page(page)
    soup = left_out(page, "Soup")
    soup.locator("> summary").press("Enter")
    expect(soup).to_contain_text("You would get 9 instead of 12.")

    poll.rate("Cy", TRIO["Cy"])
    expect(picks(page)).to_have_text(["Pizza", "Curry", "Tacos"])
    expect(soup.get_by_text("instead of 10.")).to_be_visible()
    expect(soup.locator("> summary")).to_be_focused()

    poll.close()
    expect(page.locator("#live")).to_have_count(0)
    expect(picks(page)).to_have_text(["Pizza", "Curry", "Tacos"])


def test_live_updates_can_be_paused(server, visit):
    page, asked = visit(Poll(server, live_results=True).result("Ana")), []
    page.clock.install()
    page.reload()
    page.get_by_label("Keep updating").uncheck()
    page.on("request", lambda request: asked.append(request.url))
    page.clock.run_for(9000)
    page.evaluate("fetch('/healthz')")
    assert not any("seen=" in url for url in asked)
    page.get_by_label("Keep updating").check()
    with page.expect_request("**/*seen=*"):
        page.clock.run_for(5000)


def test_a_large_poll_is_searched_and_its_table_scrolls_inside_a_phone(server, visit):
    ratings = {f"Member {i}": [(i * j + j // 7) % 6 for j in range(200)] for i in range(25)}
    items = [f"Film {j}" for j in range(200)]
    page = visit(Poll(server, ratings, items=items, k=30, rule="popular").close().result())
    page.get_by_role("link", name="See all 25 members").click()
    table = page.get_by_role("region", name="Ratings by member and pick")
    name = table.get_by_role("rowheader").first
    left = name.bounding_box()["x"]
    assert table.evaluate("(frame) => (frame.scrollLeft = 300, frame.scrollLeft)") == 300
    assert name.bounding_box()["x"] == left
    page.get_by_label("Find a member").fill("member 2")
    expect(table.get_by_role("rowheader")).to_have_count(6)
    check_page(page)

    page.get_by_role("link", name="Back to the result").click()
    page.get_by_text("Why not the others?").click()
    page.get_by_role("link", name="Search all 170 left out").click()
    page.get_by_role("link", name="Next").click()
    expect(page.get_by_text("Items 41 to 80 of 170")).to_be_visible()
    page.get_by_label("Find an item").fill("film 0")
    expect(page.locator(".left-out")).to_have_count(1)
    check_with_answers(page)


def test_how_it_works_is_linked_and_accessible(server, visit):
    page = visit(server.url)
    page.get_by_role("contentinfo").get_by_role("link", name="How it works").click()
    expect(page.locator("#example-lists")).to_contain_text("360")
    check_both_widths(page)
