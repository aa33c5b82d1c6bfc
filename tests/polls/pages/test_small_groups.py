"""With private ratings, no comparison lets a member work out what a few others rated."""

import re
from itertools import product

import pytest
from django.test import Client

from fairvote.polls.operations import ItemDraft, close_poll, reopen_poll
from fairvote.polls.policy import FEWEST_OTHERS
from tests.polls.helpers import member_named, member_url, next_round, poll_with, text_of
from tests.polls.results import HTMX, TRIO, read, section, trio, url_for, why_not_url

HIDDEN = "How the others would fare is not shown."
COUNTED = re.compile(r"(person|people|Nobody|Everyone) would")


def get(poll, path="", name="Ana"):
    token = member_named(poll, name).token if name else poll.group.organizer_token
    headers = {"Authorization": f"Bearer {token}"}
    return Client().get(f"/api/v1/polls/{poll.pk}/result/{path}", headers=headers).json()


def answers(poll, name="Ana"):
    """Every "Why not?" that has an answer, in the API and on the page."""
    asked = ((good, get(poll, f"why-not/{good.pk}/", name)) for good in poll.goods.all())
    return [
        (answer, text_of(Client().get(why_not_url(poll, name, good.name), headers=HTMX)))
        for good, answer in asked
        if "verdict" in answer
    ]


def closed(ratings, **options):
    poll = poll_with(ratings, **options)
    close_poll(poll)
    return poll


@pytest.mark.slow
@pytest.mark.parametrize("others", range(1, FEWEST_OTHERS))
def test_why_not_answers_alike_whatever_the_others_ticked(others):
    """All tick A, and Ana ticks B too. Only the others' ticks of B and C differ."""
    seen = []
    for b, c in product([0, 1], repeat=2):
        ticks = {"Ana": [1, 1, 0]} | {f"Other {n}": [1, b, c] for n in range(others)}
        poll = poll_with(ticks, k=1, max_rating=1)
        for poll.seed in range(50):  # Where A and B tie, draw until A wins.
            poll.save(update_fields=["seed"])
            if close_poll(poll).report["selected"] == ["A"]:
                break
            reopen_poll(poll)
        seen.append(answers(poll))
    assert [answer["verdict"] for answer, _page in seen[0]] == ["no_better"] * 2
    assert seen == [seen[0]] * 4


@pytest.mark.parametrize(
    ("others", "idle", "is_hidden"),
    [(0, 0, False), (4, 0, True), (4, 3, True), (5, 0, False)],
)
def test_the_threshold_counts_the_others_who_rated_above_0(others, idle, is_hidden):
    ratings = {"Ana": [5, 1]} | {f"Other {n}": [5 * (n < others), 0] for n in range(others + idle)}
    poll = closed(ratings, k=1)
    [(answer, page)] = answers(poll)
    assert get(poll)["counts_hidden"] is (HIDDEN in page) is is_hidden
    assert answer["comparison"]["change"]["losers"] == (None if is_hidden else others + 1)
    assert "You would get 1 instead of 5." in page


@pytest.mark.parametrize(("name", "is_public"), [(None, False), ("Ana", True)])
def test_whoever_sees_all_ratings_sees_all_counts(name, is_public):
    poll = trio(ratings_public=is_public)
    assert "2 people would get more." in read(poll, name, part="popular")
    assert get(poll, name=name)["rules"]["popular"]["gainers"] == 2


def second_round():
    first = poll_with({"Ana": [5, 4], "Ben": [5, 3], "Cy": [2, 5]}, k=1, rule="nash-ejr")
    return next_round(first, keep="all")


POLLS = {
    "popular": trio,
    "tie": lambda: poll_with({"Ana": [5, 1], "Ben": [1, 5]}, k=1),
    "without": second_round,
    "nash-smooth": lambda: poll_with(
        {"Ana": [5, 1], "Ben": [5, 1], "Cy": [5, 1], "Dee": [0, 1]}, k=1, rule="nash"
    ),
}


@pytest.mark.parametrize("which", POLLS)
def test_no_comparison_counts_the_others(which):
    poll = POLLS[which]()
    page, result = read(poll), get(poll)
    lists = result["rules"] | {"tie": result["tie"], **result.get("history", {})}
    assert which in lists
    for other in (each for each in lists.values() if isinstance(each, dict)):
        told = {field for field, value in other.items() if value is not None}
        assert told <= {"added", "dropped", "questions", "stopped"}
    assert not COUNTED.search(page)


def test_what_tied_is_not_named_even_in_the_text_that_the_organizer_shares():
    poll = poll_with({"Ana": [1, 1, 1], "Ben": [1, 1, 0]}, k=1, max_rating=1)
    vague = "There was a tie with another list"
    assert vague in read(poll, part="lots")
    assert vague in read(poll, None, part="share-text")
    assert "There was a tie between “A” and “B”" in read(poll, None, part="lots")
    result = get(poll)
    assert (result["tied"], result["tie"]["added"], result["tie"]["dropped"]) == (None, [], [])
    assert "tie" not in result["members"][0]["utility_under"]


@pytest.mark.parametrize("bens", [0, 1])
def test_a_budget_does_not_say_that_nobody_wanted_an_item(bens):
    items = [ItemDraft(name, cost=100) for name in "AB"]
    poll = closed({"Ana": [5, 0], "Ben": [5, bens]}, k=None, items=items, budget=100)
    [(answer, page)] = answers(poll)
    assert (answer["verdict"], answer["reason"]) == ("no_better", None)
    assert not COUNTED.search(page)


@pytest.mark.parametrize(
    "options", [{"k": None, "kind": "private"}, {"k": 3, "live_results": True}]
)
def test_nor_does_a_share_out_or_a_live_result_count_them(client, options):
    poll = poll_with(TRIO, **options)
    if not poll.live_results:
        close_poll(poll)
    assert not COUNTED.search(section(client.get(url_for(poll, "Ana"))))
    found = answers(poll)
    assert {answer["comparison"]["change"]["counts"] for answer, _page in found} == {None}
    assert all(HIDDEN in page for _answer, page in found)


def test_the_ballot_says_what_a_result_can_reveal(client):
    assert "The result can still hint at them" in text_of(client.get(member_url("ballot", trio())))
