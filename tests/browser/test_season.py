"""A club of five and three plays eight rounds, and each sentence is held against what happens."""

import re
from fractions import Fraction

from playwright.sync_api import expect

from tests.browser.actions import press, rating
from tests.browser.checks import check_page
from tests.browser.test_club import check_both_widths, follow

SIDES = {"Thriller": ["Ana", "Ben", "Cy", "Dee", "Eli"], "Poetry": ["Pam", "Quin", "Ray"]}
OTHER = {"Thriller": "Poetry", "Poetry": "Thriller"}


def words(page, selector):
    return " ".join(" ".join(page.locator(selector).all_inner_texts()).split())


def times(wins, side):
    return f"{float(round(Fraction(1 + 2 * wins[OTHER[side]], 1 + 2 * wins[side]), 1)):g}"


def check_ballot(said, wins, side):
    lead = wins[side] - wins[OTHER[side]]
    if not any(wins.values()):
        assert said == ""
    elif lead < 0:
        assert said.startswith("Your ratings count for more this round.")
        assert f"up to {times(wins, side)} times their say" in said
    else:
        assert ("count for less this round" if lead else "the same say this round") in said


def check_result(page, wins, side, winner, is_tie):
    """`wins` includes this round. Returns within how many rounds a loved pick is called certain."""
    card, summary = words(page, "#card"), words(page, "#summary")
    assert summary.startswith(f"{len(SIDES[winner])} of 8 people get something that they love")
    assert ("You get something that you love" in card) == (side == winner)
    lots = words(page, "#lots")
    assert ("Thriller" in lots and "Poetry" in lots) == is_tie
    assert bool(re.search("Without the earlier rounds, “Thriller", summary)) == (winner == "Poetry")
    was_a_turn = winner == "Poetry" and not is_tie
    assert ("It was your turn." in card) == (was_a_turn and side == winner)
    assert ("It was other people's turn." in card) == (was_a_turn and side != winner)
    lead = wins[side] - wins[OTHER[side]]
    if side == winner:
        assert ("will have more say than you" in card) == (lead > 0)
        return None
    more = f"you will have up to {times(wins, side)} times the say"
    assert (more if lead < 0 else "more say than you" if lead else "the same say") in card
    return int(re.search(r"certain within (\d+) rounds", card)[1])


def test_the_three_win_three_rounds_of_eight_and_every_sentence_is_true(server, visit):
    organizer = visit(server.url)
    organizer.get_by_label("What are you choosing?").fill("Books")
    organizer.get_by_label("Items to choose from").fill("Thriller 1\nPoetry 1")
    organizer.get_by_label("How many to pick").fill("1")
    press(organizer, "Create the poll")
    invitation = organizer.get_by_label("Link for the group").input_value()
    token = re.search("organize/([^/]+)", organizer.url)[1]
    phones = {side: visit(invitation) for side in SIDES}
    for side, (name, *others) in SIDES.items():
        phones[side].get_by_label("Your name").fill(name)
        press(phones[side], "Start rating")
        for other in others:
            server.api("POST", "group/members/", {"name": other}, token=token)
    members = server.api("GET", "group/members/", token=token)["results"]
    links = {member["name"]: member for member in members}
    wins, due = dict.fromkeys(SIDES, 0), dict.fromkeys(SIDES, 99)

    for number in range(1, 9):
        poll = re.search(r"/(\d+)/", organizer.url.partition(token)[2])[1]
        items = server.api("GET", f"polls/{poll}/items/", token=token)["results"]
        for side, (name, *others) in SIDES.items():
            stars = {item["name"]: 5 if item["name"].startswith(side) else 1 for item in items}
            phone = phones[side]
            phone.goto(f"{links[name]['url']}{poll}/")
            check_ballot(words(phone, "#say"), wins, side)
            for book, value in stars.items():
                if book.endswith(f" {number}"):
                    rating(phone, re.compile(f"^{book}"), value).check()
            press(phone, "I'm done")
            expect(phone.get_by_text("ratings are saved")).to_be_visible()
            ballot = {"ratings": {item["id"]: stars[item["name"]] for item in items}}
            for other in others:
                server.api("PUT", f"polls/{poll}/ballot/", ballot, token=links[other]["token"])
            phone.goto("about:blank")
        organizer.reload()
        press(organizer, "Close the poll and pick")
        winner = organizer.locator(".picks strong").inner_text().split()[0]
        strength = {side: Fraction(len(SIDES[side]), 1 + 2 * wins[side]) for side in SIDES}
        assert strength[winner] >= strength[OTHER[winner]]
        is_tie = strength["Thriller"] == strength["Poetry"]
        wins[winner], due[winner] = wins[winner] + 1, 99
        assert number < due[OTHER[winner]]
        for side, (name, *_) in SIDES.items():
            phones[side].goto(f"{links[name]['url']}{poll}/result/")
            if within := check_result(phones[side], wins, side, winner, is_tie):
                due[side] = min(due[side], number + within)
        if number == 2:
            check_page(phones["Thriller"])
        if number < 8:
            follow(organizer, "Next round")
            organizer.get_by_label("Add items").fill(f"Thriller {number + 1}\nPoetry {number + 1}")
            press(organizer, "Start the round")

    assert wins == {"Thriller": 5, "Poetry": 3}
    follow(phones["Poetry"], "Your group")
    expect(phones["Poetry"].locator("#season tbody .heart")).to_have_count(3)
    check_both_widths(phones["Poetry"])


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
