"""The picks beside other lists. The figures are worked out in tests/polls/results.py."""

from dataclasses import replace

import pytest
from django.db import connection

from allocation import report, solve
from allocation.solving import solve_under
from fairvote.polls import snapshot
from fairvote.polls.models import Result, Valuation
from fairvote.polls.operations import close_poll, reopen_poll
from tests.polls.helpers import poll_with
from tests.polls.results import HTMX, read, section, trio, url_for, why_not_url


@pytest.fixture
def ask(client):
    def answer(poll, item, name="Ana"):
        close_poll(poll)
        return section(client.get(why_not_url(poll, name, item), headers=HTMX))

    return answer


@pytest.mark.usefixtures("as_in_a_large_group")
def test_most_popular_says_what_changes_and_how_many_would_suffer():
    words = read(trio(), "Cy", part="popular")
    assert words.endswith(
        "Here that would change: In Burgers Out Curry "
        "2 people would get more. 1 person would get less. "
        "2 people would get something that they love. With the actual picks, 3 people do. "
        "1 person would end up with nothing. With the picks, nobody does. "
        "1 person would get less than taking turns guarantees. With the picks, nobody does. "
        "Some people would get fewer picks that they love than they are owed. "
        "1 person would do better on their own. "
        "You would get 0 instead of 4. "
        "This poll's rule looks at who gets the points, and not only at how many there are."
    )


def test_the_organizer_reads_who_would_gain_and_lose():
    words = read(trio(), None, part="popular")
    assert "2 people would get more. Ben 9 → 13 Ana 10 → 12" in words
    assert "1 person would get less. Cy 4 → 0" in words


def test_most_popular_is_not_shown_where_it_agrees_or_only_breaks_a_tie_differently():
    assert read(trio(rule="popular"), part="popular") == ""
    for ratings in {"Ana": [4, 2], "Ben": [0, 2]}, {"Ana": [2, 4], "Ben": [2, 0]}:
        assert read(poll_with(ratings, k=1), part="popular") == ""


def test_equal_totals_among_the_most_popular_are_admitted():
    words = read(poll_with({"Ana": [5, 5, 2], "Ben": [0, 0, 2]}, k=1), part="popular")
    assert "Some totals are equal here" in words
    assert "taking turns" not in words


@pytest.mark.usefixtures("as_in_a_large_group")
def test_a_tie_is_noticed_with_the_other_list_named():
    poll = poll_with({"Ana": [4, 2, 0], "Ben": [2, 4, 1]}, k=1)
    [pick] = close_poll(poll).report["selected"]
    other, now, then = ("B", 4, 2) if pick == "A" else ("A", 2, 4)
    words = read(poll, part="tie")
    assert f"could have made this change, for example: In {other} Out {pick}" in words
    assert f"You would get {then} instead of {now}" in words
    assert "There was a tie" in read(poll, part="share-text")


def test_equal_totals_are_no_tie_under_a_fair_rule():
    ratings = {"Ana": [4, 3], "Ben": [2, 3]}
    assert "tie" not in read(poll_with(ratings, k=1))
    assert "There was a tie" in read(poll_with(ratings, k=1, rule="popular"))


def test_the_organizer_sees_the_rules_side_by_side_and_may_switch(client):
    poll = trio()
    words = read(poll, None, part="rules")
    assert "Balanced, with fair shares in use \u2013 3 0 Fair to every taste 0 3 0" in words
    assert "Most popular 1 2 1" in words
    assert "Switch to this rule : Most popular" in words
    assert "not enough" not in words
    assert "Switch to" not in read(trio(ratings_public=True), part="rules")


def test_a_forced_pick_points_to_the_gentler_rule():
    # Under `nash` all ten get 1 point. The other book would give nine of them 5.
    ratings = {"Ana": [1, 0], **{f"M{i}": [1, 5] for i in range(9)}}
    poll = poll_with(ratings, k=1, rule="nash")
    for name, part in (None, "summary"), ("M0", "method"):
        words = read(poll, name, part=part)
        assert "Under “Gently balanced”, 9 people would get more, but 1 would get nothing" in words
    assert "costs the rest" not in read(poll_with(ratings, k=1), None)


@pytest.mark.usefixtures("as_in_a_large_group")
def test_why_not_names_what_it_pushes_out_and_the_readers_own_change(ask):
    # Both lists with Burgers and Curry have a product of 288. Ana then gets 9 or 8.
    words = ask(trio(), "Burgers", "Cy")
    assert words.startswith("Nobody would be better off. By the poll's rule, even the best list")
    assert "In Burgers Out Tacos" in words or "In Burgers Out Pizza" in words
    assert "You would still get 4." in words


@pytest.mark.parametrize(
    ("ratings", "k", "rule", "reason"),
    [
        ([[3, 1], [2, 4]], 1, "nash", "The losses would outweigh the gains"),
        ([[1, 5], [1, 0]], 1, "nash", "More people would end up with nothing"),
        ([[3, 1], [3, 4]], 1, "popular", "The ratings would add up to less"),
        ([[3, 2], [3, 5]], 1, "leximin-raw", "from the worst off upward"),
        # A and C give 5 * 4. B and C give 4 * 6, which is more, but Ana's turn is worth 5.
        ([[5, 4, 0], [0, 2, 4]], 2, "nash-rrs", "It would cost someone their share"),
        ([[2, 1], [2, 1]], 1, "greedy", "The recipe did not reach it"),
    ],
)
@pytest.mark.usefixtures("as_in_a_large_group")
def test_why_not_gives_the_rules_own_reason(ask, ratings, k, rule, reason):
    words = ask(poll_with(dict(zip(["Ana", "Ben"], ratings, strict=True)), k=k, rule=rule), "B")
    assert reason in words
    assert "In B Out A" in words


def test_why_not_calls_a_tie_a_tie(ask):
    poll = poll_with({"Ana": [3, 3]}, k=1)
    [other] = {"A", "B"} - {*close_poll(poll).report["selected"]}
    words = ask(poll, other)
    assert words.startswith("It was a tie, and lots were drawn.")
    assert "Everyone would get the same as now" in words


def test_why_not_says_best_found_when_it_is_stopped(ask, monkeypatch):
    def stopped(rule, instance, time_limit, seed):
        assert time_limit <= 5
        return replace(solve_under(rule, instance, None, seed), optimal=False, stopped=True)

    monkeypatch.setattr("allocation.explain.why_not_item.solve_under", stopped)
    words = ask(trio(), "Soup")
    assert "best found in the time allowed, but a better list with “Soup” may exist" in words
    assert "even the best" not in words


def test_why_not_admits_a_list_that_beats_a_stopped_result(ask, monkeypatch):
    def poor(instance, rule, **options):
        return replace(solve(instance, "popular"), rule="nash", optimal=False, stopped=True)

    monkeypatch.setattr(snapshot, "solve", poor)
    assert "this list with “Curry” is better: In Curry Out Burgers" in ask(trio(), "Curry")


@pytest.mark.django_db(transaction=True)
def test_why_not_solves_the_stored_poll_once_and_outside_any_transaction(ask, monkeypatch):
    calls, why_not = [], report.why_not

    def spy(instance, *args, seed, **kwargs):
        calls.append((instance.values[0].tolist(), seed, connection.in_atomic_block))
        return why_not(instance, *args, seed=seed, **kwargs)

    monkeypatch.setattr(report, "why_not", spy)
    poll = trio()
    read(poll)
    stored = list(Result.objects.values())
    Valuation.objects.update(value=1)
    assert calls == []
    assert ask(poll, "Soup", "Ana") != ask(poll, "Soup", "Cy")
    assert calls == [([5, 4, 3, 1, 0], poll.seed, False)]
    assert list(Result.objects.values()) == stored


def test_why_not_is_a_whole_page_without_htmx(client):
    poll = trio()
    close_poll(poll)
    assert "Back to the result Dinners Why not “Soup”?" in section(
        client.get(why_not_url(poll, "Ana", "Soup"))
    )


def test_a_question_that_is_out_of_date_leads_back_to_the_result(client):
    poll = trio()
    close_poll(poll)
    assert client.get(why_not_url(poll, "Ana", "Pizza")).url == url_for(poll, "Ana")
    assert client.get(url_for(poll, "Ana", "why-not", 10**30)).status_code == 404
    reopen_poll(poll)
    assert client.get(why_not_url(poll, "Ana", "Soup"), headers=HTMX)["HX-Refresh"] == "true"


@pytest.fixture
def long_poll():
    """Item j is worth j to Ana, so she gets the last and would ask about the one before it."""
    items = [f"Café {j:02}" for j in range(60)]
    poll = poll_with({"Ana": list(range(60))}, k=1, items=items, max_rating=100)
    close_poll(poll)
    return poll


def test_a_long_list_shows_the_readers_best_left_out_items_and_links_to_the_rest(long_poll):
    words = read(long_poll, part="left-out")
    assert words.startswith("Why not the others? Café 58 Your rating: 58")
    assert words.count("Why not this one?") == 6
    assert words.endswith("Search all 59 left out")


@pytest.mark.parametrize(
    ("query", "count", "words"),
    [
        ({}, 40, "Items 1 to 40 of 59"),
        ({"page": "2"}, 19, "Café 00"),
        ({"page": "x"}, 40, "Café 58"),
        ({"q": " CAFE 1"}, 10, "Café 19"),
        ({"q": "59"}, 0, "No item that was left out"),
    ],
)
def test_every_left_out_item_can_be_reached(client, long_poll, query, count, words):
    found = section(client.get(url_for(long_poll, "Ana", "left-out"), query), "found")
    assert found.count("Why not this one?") == count
    assert words in found


def test_a_large_table_comes_in_pages_with_the_least_served_first(client):
    ratings = {f"M{i:02}": [30 - i] * 26 + [30 * (i == 24)] for i in range(25)}
    items = [f"I{j:02}" for j in range(27)]
    poll = poll_with(ratings, k=26, items=items, max_rating=30, rule="popular")
    assert "who get least. M24 156 of a possible 180" in read(poll, None, part="everyone")
    url = url_for(poll, None, "everyone")
    last = section(client.get(url, {"page": 2, "picks": 2}), "found")
    assert "Members 21 to 25 of 25" in last
    assert "Picks 25 to 26 of 26 Member 25. I24 26. I25 All picks M19 11 11 286" in last
    assert "M03" not in section(client.get(url, {"q": "m1"}), "found")
