"""Which earlier rounds count, through everything that can happen to a group."""

import importlib

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fairvote.polls import operations as do
from fairvote.polls.models import Poll, RoundRecord
from fairvote.polls.seasons import Season
from tests.polls import kinds
from tests.polls.club import (
    FIVE,
    THREE,
    first_month,
    fresh,
    month,
    next_month,
    pick,
    rate,
    sides,
    standings,
)
from tests.polls.helpers import member_named, next_round, pass_deadline, set_status
from tests.polls.working import work

pytestmark = pytest.mark.storage

AFTER_A_THRILLER = ("1", 0), ("0", 1)


def test_the_three_win_three_rounds_of_eight():
    last = month(8)
    do.close_poll(last)
    picks = [poll.result.summary["picks"] for poll in last.group.polls.all()]
    assert (len(picks), picks.count(["Poetry"])) == (8, 3)


def test_turning_it_off_holds_for_open_rounds_and_changes_no_closed_one():
    third = month(3)
    second, stored = third.previous, third.previous.result.report
    do.set_carry_over(third.group, carry_over=False)
    assert standings(third) == {}
    assert fresh(second).result.report == stored
    assert do.recompute_result(second).report["selected"] == ["Poetry"]
    fourth = next_month(third)
    do.set_carry_over(third.group, carry_over=True)
    assert sides(fourth) == (("2", 0), ("1", 1))


def test_a_round_past_its_deadline_is_closed_and_keeps_the_setting_it_had():
    second = month(2)
    pass_deadline(second)
    do.set_carry_over(second.group, carry_over=False)
    assert pick(second) == "Poetry"


def test_a_fresh_season_counts_only_the_rounds_that_close_in_it():
    third = month(3)
    for _ in range(2):
        do.start_season(third.group)
    assert (third.group.season, standings(third)) == (2, {})
    assert do.recompute_result(third.previous).report["selected"] == ["Poetry"]
    assert sides(next_month(third)) == AFTER_A_THRILLER


def test_a_newcomer_and_an_absent_member_get_the_mean():
    third = next_month(next_month(first_month(), away=["Ray"]))
    do.add_members(third.group, ["Zoe"])
    found = standings(third)
    assert (found["Pam"], found["Ray"], found["Zoe"]) == (("1", 0), ("2/7", 1), ("51/56", 0))


@pytest.mark.parametrize("from_results", [False, True])
def test_a_member_who_leaves_stops_counting_and_the_rest_keep_their_standing(from_results):
    second = month(2)
    ray = member_named(second, "Ray")
    do.remove_member(ray, from_results=from_results)
    assert sides(second) == AFTER_A_THRILLER
    assert do.close_poll(second).report["history"]["wait_limit"] == 7
    record = RoundRecord.objects.first()
    assert (str(ray.pk) in record.loved, record.deleted) == (not from_results, {})
    assert (ray.pk in Season.from_json(RoundRecord.objects.last().season_after).ids) != from_results


def test_deleting_ratings_gains_a_winner_nothing_and_costs_a_loser_their_place():
    second = month(2)
    for name in "Ana", "Pam":
        do.delete_ratings(member_named(second, name), second.previous)
    found = standings(second)
    assert (found["Ana"], found["Pam"], found["Ray"]) == (("1", 0), ("1", 0), ("0", 1))
    assert len(RoundRecord.objects.get().loved) == 6


def test_deleting_all_ratings_takes_the_standing_out_of_rounds_that_were_missed_too():
    second = next_month(first_month(), away=["Ray"])
    do.close_poll(second)
    do.delete_ratings(member_named(second, "Ray"))
    result = fresh(second).result
    assert [m["name"] for m in result.snapshot["members"] if "standing" not in m] == ["Ray"]
    assert (result.ratings_deleted, result.report["selected"]) == (True, ["Poetry"])


def test_a_deleted_round_stops_counting_but_not_in_results_that_were_made():
    third = month(3)
    second = third.previous
    do.delete_poll(second.previous)
    assert sides(third) == (("0", 1), ("1", 0))
    assert do.recompute_result(second).report["selected"] == ["Poetry"]


def test_a_reopened_round_keeps_its_place_and_counts_as_it_was_until_it_closes_again():
    fourth = month(4)
    second, before = fourth.previous.previous, sides(fourth)
    do.reopen_poll(second)
    assert (sides(second), sides(fourth)) == (AFTER_A_THRILLER, before)
    set_status(second, Thriller="pinned")
    do.close_poll(second)
    assert sides(fourth) == (("3", 0), ("0", 3))
    assert fresh(fourth.previous).result.snapshot["members"][0]["standing"]["loved"] == "1"


def test_of_two_open_rounds_the_one_that_closes_later_counts_the_other():
    older = first_month(live_results=True)
    newer = rate(do.duplicate_poll(older))
    assert do.read_result(fresh(older)).report["selected"] == ["Thriller"]
    assert pick(newer) == "Thriller"
    assert do.read_result(fresh(older)).report["selected"] == ["Poetry"]
    assert pick(older) == "Poetry"


def test_a_round_counts_once_a_worker_has_solved_it(no_time):
    first = first_month()
    second = do.duplicate_poll(first)
    do.close_poll(first)
    assert standings(second) == {}
    work()
    assert sides(second) == AFTER_A_THRILLER


def test_an_untouched_ballot_earns_nothing_but_a_win_with_it_counts():
    second = rate(next_round(first_month(), keep="all"), away=["Ana", "Pam"])
    assert pick(second) == "Poetry"
    found = standings(next_round(second, keep="all"))
    assert (found["Ana"], found["Ben"], found["Pam"]) == (("10/7", 0), ("1", 1), ("1", 0))


def test_a_group_that_rolls_on_with_carried_ratings_still_takes_turns():
    third = next_round(next_round(first_month(), keep="all"), keep="all")
    assert sides(third) == (("1", 1), ("1", 0))


def test_a_pinned_pick_counts_like_any_other():
    first = first_month()
    set_status(first, Poetry="pinned")
    assert sides(next_month(first)) == (("0", 1), ("1", 0))


def test_rounds_under_another_rule_use_no_history_but_leave_one():
    last = month(10, rule="auto")
    assert standings(last) == {}
    do.change_rule(last, "nash-ejr")
    assert sides(last) == (("9", 0), ("0", 9))
    assert pick(last) == "Poetry"
    do.change_rule(last, "auto")
    assert "earlier_rounds" not in fresh(last).result.snapshot
    assert RoundRecord.objects.last().picks == ["Thriller"]
    do.change_rule(last, "nash-ejr")
    assert fresh(last).result.report["history"]["rounds"] == 9


def test_a_round_of_another_kind_is_not_counted():
    second, budget = month(2), kinds.rated("budget")
    Poll.objects.filter(pk=budget.pk).update(group=second.group)
    assert do.close_poll(fresh(budget)).is_ready
    assert (RoundRecord.objects.count(), sides(second)) == (1, AFTER_A_THRILLER)


def test_the_migration_makes_the_records_that_closing_makes():
    second = rate(next_round(first_month(rule="auto"), keep="all"), away=["Pam"], Ray=(4, 5))
    third = next_round(second, keep="all", k=2)
    do.close_poll(third)
    do.reopen_poll(second.previous)
    set_status(second.previous, Thriller="vetoed")
    do.close_poll(second.previous)
    fields = ("poll", "group", "season", "picks", "loved", "deleted")
    made = list(RoundRecord.objects.order_by("pk").values(*fields))
    RoundRecord.objects.all().delete()
    migration = importlib.import_module("fairvote.polls.migrations.0003_record_earlier_rounds")
    migration.record_rounds(apps, None)
    assert list(RoundRecord.objects.order_by("pk").values(*fields)) == made
    assert set(standings(next_round(third, keep="all", rule="nash-ejr"))) == {*FIVE, *THREE}


@pytest.mark.slow
def test_a_late_round_reads_no_more_records_than_an_early_one(monkeypatch):
    after, counts = Season.after, []
    for number in 3, 9:
        poll, added = month(number), []
        with monkeypatch.context() as patch, CaptureQueriesContext(connection) as queries:
            patch.setattr(Season, "after", lambda *args, seen=added: seen.append(1) or after(*args))
            do.close_poll(poll)
        counts.append((len(queries), len(added)))
    assert counts[0] == counts[1]
    assert counts[0][1] == 1
