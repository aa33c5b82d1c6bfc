import pytest
from django.db import connection

from allocation.rules import RULES
from fairvote.polls import snapshot
from fairvote.polls.models import Poll, Result
from fairvote.polls.operations import (
    ItemDraft,
    Refused,
    change_rule,
    close_poll,
    export_poll,
    recompute_result,
    reopen_poll,
    save_ratings,
)
from tests import dinners
from tests.polls.helpers import poll_with

pytestmark = pytest.mark.storage


def test_closing_stores_the_picks_with_the_ratings_behind_them(closed_poll):
    result = Poll.objects.get().result
    assert result.report["selected"] == dinners.PICKS
    assert {m["name"]: m["ratings"] for m in result.snapshot["members"]} == dinners.RATINGS


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_can_decide_a_poll(rule):
    report = close_poll(poll_with({"Ana": [1, 5, 0], "Ben": [0, 5, 1]}, k=1, rule=rule)).report
    assert report["selected"] == ["B"]


def test_closing_twice_keeps_the_first_result(closed_poll, broken_solver):
    assert close_poll(closed_poll).is_ready
    assert Result.objects.count() == 1


@pytest.mark.parametrize("ratings", [[None, None], [0, 0]])
def test_there_is_no_result_from_no_ratings(ratings):
    with pytest.raises(Refused, match="Nobody has rated"):
        close_poll(poll_with({"Ana": ratings}, k=1))
    assert Poll.objects.get().is_open


def test_a_rating_is_refused_although_its_request_saw_the_poll_open(poll, ana, curry):
    save_ratings(poll, ana, {curry: 5})
    close_poll(Poll.objects.get())
    assert poll.is_open
    with pytest.raises(Refused, match="closed"):
        save_ratings(poll, ana, {curry: 1})


def test_reopening_takes_new_ratings_and_keeps_the_old_result():
    poll = poll_with({"Ana": [2, 1]}, k=1)
    first = close_poll(poll)
    reopen_poll(poll)
    save_ratings(poll, poll.group.members.get(), {poll.goods.last().pk: 5})
    assert close_poll(poll).report["selected"] == ["B"]
    assert Result.objects.get(pk=first.pk).report["selected"] == ["A"]


@pytest.mark.slow
def test_the_seed_and_not_the_typing_order_breaks_ties():
    poll = poll_with({"Ana": [3, 3, 3]}, k=1)

    def winner(seed):
        reopen_poll(poll)
        Poll.objects.update(seed=seed)
        return close_poll(poll).report["selected"][0]

    winners = [winner(seed) for seed in range(20)]
    assert set(winners) == {"A", "B", "C"}
    assert winners == [winner(seed) for seed in range(20)]


@pytest.mark.django_db(transaction=True)
def test_solving_holds_no_transaction(rated_poll, during_the_solve):
    seen = []
    during_the_solve(lambda: seen.append(connection.in_atomic_block))
    close_poll(rated_poll)
    assert seen == [False]


def test_a_solve_that_outlasts_a_reopening_does_not_close_the_poll(rated_poll, during_the_solve):
    during_the_solve(lambda: reopen_poll(Poll.objects.get()))
    close_poll(rated_poll)
    assert Poll.objects.get().is_open


def test_the_export_holds_the_settings_the_notes_and_the_explanation():
    items = [ItemDraft("A", "Long", "https://example.org/"), "B", "C"]
    poll = poll_with({"Ana": [4, 5, 0], "Ben": [2, 0, 5]}, k=2, items=items, ratings_public=True)
    close_poll(poll)
    export = export_poll(poll)
    first, result = export["items"][0], export["result"]
    assert (first["note"], first["link"]) == ("Long", "https://example.org/")
    assert (export["ratings_public"], export["live_results"]) == (True, False)
    assert (result["selected"], result["rules"]["nash"]["added"]) == (["B", "C"], ["A"])
    assert [member["utility_under"]["nash"] for member in result["members"]] == [4, 7]


def test_the_comparisons_share_a_short_time_limit(rated_poll, monkeypatch):
    limits, explain = [], snapshot.explain

    def spy(*args, time_limit, **kwargs):
        limits.append(time_limit)
        return explain(*args, time_limit=time_limit, **kwargs)

    monkeypatch.setattr(snapshot, "explain", spy)
    monkeypatch.setattr(snapshot, "EXPLAIN_SECONDS", 2)
    close_poll(rated_poll)
    assert limits == [2]


def test_a_poll_keeps_no_more_earlier_results_than_can_be_restored(closed_poll, monkeypatch):
    monkeypatch.setattr("fairvote.polls.operations.closing.MAX_EARLIER_RESULTS", 1)
    change_rule(closed_poll, "popular")
    for replace in reopen_poll, recompute_result, lambda poll: change_rule(poll, "nash"):
        with pytest.raises(Refused, match="at most 1 earlier"):
            replace(closed_poll)
    export = export_poll(Poll.objects.get())
    assert (export["rule"], len(export["earlier_results"])) == ("popular", 1)
