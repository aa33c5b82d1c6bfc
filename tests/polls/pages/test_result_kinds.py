"""What a result says in each kind of poll. tests/kinds.py works out the figures."""

import json

import pytest

from allocation.rules import rules_for
from fairvote.polls.operations import (
    change_rule,
    close_poll,
    delete_ratings,
    export_poll,
    remove_member,
)
from tests.kinds import MEMBERS, POLLS
from tests.polls.helpers import group_url, member_named, text_of
from tests.polls.kinds import edit, rated
from tests.polls.results import read, section, url_for, why_not_url


def test_a_budget_speaks_of_money_and_never_of_turns_or_swaps():
    page = read(rated("budget"))
    for sentence in (
        "€80.30 of €100 is spent, and €19.70 is left.",
        "Everyone gets at least as much as an equal part of the budget would buy them.",
        "the budget gives you €33.33. The best that you could buy with it is worth 3 to you.",
        "would buy Item Your rating Museum €30 3 Total 3",
        "Your ideal list Item Your rating Boat €70 5 Museum €30 3 Total 8",
        "In Boat Out Museum Kites That list would cost €99.90.",
    ):
        assert sentence in page
    assert not any(word in page.lower() for word in ("swap", "turn", "prop1", "fair order"))


def test_why_not_names_the_money_or_the_limit_in_the_way(client):
    poll = rated("budget")
    edit(poll, "Kites", status="pinned", cost=3001)
    close_poll(poll)
    assert "€0.01 more than the whole" in section(client.get(why_not_url(poll, "Ana", "Yacht")))
    assert "€0.01 more than the pinned" in section(client.get(why_not_url(poll, "Ana", "Boat")))
    poll = rated("quotas", quotas="Thriller: at most 0")
    close_poll(poll)
    answer = section(client.get(why_not_url(poll, "Ana", "Rebecca")))
    assert "No list with “Rebecca” can meet “Thriller: at most 0”." in answer


@pytest.mark.usefixtures("as_in_a_large_group")
def test_a_budget_may_buy_nothing(client):
    poll = rated("budget", [[0, 0, 0, 0, 5]] * 3)
    page = read(poll)
    assert "Nothing that was rated above 0 could be bought. €0 of €100 is spent" in page
    assert "costs more than the whole budget" in page
    assert "nobody rated above 0" in section(client.get(why_not_url(poll, "Ana", "Boat")))


def test_limits_that_put_a_share_out_of_reach_are_blamed():
    poll = rated("quotas", k="3", quotas="Thriller: at most 1\nClassic: at most 1")
    assert "Thriller: at most 1 1 picked" in read(poll, part="picks")
    poll = rated("quotas", [[5, 0, 0, 0], [0, 5, 0, 0], [0, 0, 5, 0]], k="3")
    assert "With these limits, no list gives everyone what taking turns would" in read(poll)


def test_equal_answers_to_two_questions_stay_apart(client):
    poll = rated("decisions")
    assert "Where? Coast Dogs? Yes Tents? No" in read(poll, part="picks")
    assert "In Tents? Yes Out Tents? No" in read(poll, part="popular")
    assert "you could be sure of 3, even going last" in read(poll, "Cy", part="card")
    assert "Hills 4 Dogs? No your turn 3 Total 12" in read(poll, "Cy", part="ideal")
    no_dogs = poll.goods.get(question="Dogs?", name="No").pk
    assert "In Dogs? No" in section(client.get(url_for(poll, "Cy", "why-not", no_dogs)))
    assert "Dogs? Yes" in text_of(client.get(group_url("group", poll)))


def test_envy_is_told_by_the_readers_own_ratings():
    poll = rated("private")
    assert "Ana Piano Ben Clock Rug Cy You Albums" in read(poll, "Cy", part="picks")
    assert "No reason to trade places." in read(poll, "Ben", part="card")
    envy = "What Ana gets is worth 5 to you. Without “Piano” it would be 0, against your 4."
    assert envy in read(poll, "Cy", part="card")
    poll = rated("private", [[5, 5, 5, 5], [4, 4, 4, 0], [0, 0, 0, 0]], rule="popular")
    assert "1 of 2 people would rather have another's share, even without" in read(poll)
    assert "Envy of more than one item." in read(poll, "Ben", part="card")


@pytest.mark.parametrize("public", [False, True])
def test_who_would_get_an_item_otherwise_shows_only_with_public_ratings(client, public):
    ratings = [[5, 5, 0, 0], [4, 4, 0, 0], [0, 0, 3, 3]]
    poll = rated("private", ratings, **({"ratings_public": "on"} if public else {}))
    assert bool(read(poll, "Cy", part="popular")) == public
    assert ("→ Ben" in read(poll, "Cy", part="tie")) == public
    answer = section(client.get(why_not_url(poll, "Cy", "Piano")))
    assert ("Piano → Ben" in answer or "Piano → Ana" in answer) == public
    token = {"Authorization": f"Bearer {member_named(poll, 'Cy').token}"}
    report = client.get(f"/api/v1/polls/{poll.pk}/result/", headers=token).json()
    assert bool(report["tie"]["added"]) == bool(report["rules"]) == public
    assert len(report["members"]) == (3 if public else 1)


@pytest.mark.parametrize("kind", POLLS)
@pytest.mark.slow
def test_every_page_of_a_result_holds_under_every_rule(client, kind):
    poll = rated(kind, live_results="on")
    assert "The poll is still open" in section(client.get(url_for(poll, "Ana")))
    close_poll(poll)
    for rule in rules_for(kind):
        change_rule(poll, rule)
        urls = [url_for(poll, name) for name in ("Cy", None)]
        urls += [url_for(poll, "Cy", "why-not", good.pk) for good in poll.goods.all()[:2]]
        for url in *urls, url_for(poll, None, "everyone"), url_for(poll, "Cy", "left-out"):
            page = section(client.get(url, follow=True))
            assert "Ours" in page
            assert "None" not in page


@pytest.mark.parametrize("kind", POLLS)
def test_the_picks_outlast_every_rating(client, kind):
    poll = rated(kind)
    picks = close_poll(poll).summary["picks"]
    for name in MEMBERS:
        delete_ratings(member_named(poll, name))
        poll.refresh_from_db()
        assert poll.result.summary["picks"] == picks
        assert "deleted" in section(client.get(url_for(poll, "Cy")))


@pytest.mark.parametrize("last", [False, True])
def test_an_erased_owner_keeps_the_items_and_loses_the_name(last):
    poll = rated("private")
    close_poll(poll)
    for name in ("Ana", "Ben", "Cy") if last else ():
        delete_ratings(member_named(poll, name))
    remove_member(member_named(poll, "Ben"), from_results=True)
    poll.refresh_from_db()
    assert "Clock → Former member 1" in poll.result.summary["picks"]
    assert "Ben" not in json.dumps([export_poll(poll), poll.result.summary])
