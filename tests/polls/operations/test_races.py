"""Real threads on a real database. Each assertion holds whichever thread wins."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from fairvote.polls.models import Group, Member, Poll, Result
from fairvote.polls.models.locks import locked
from fairvote.polls.operations import (
    ItemDraft,
    Refused,
    RoundDraft,
    close_poll,
    delete_ratings,
    join_group,
    read_ballot,
    revise_items,
    save_ratings,
    start_next_round,
)
from tests.polls.helpers import poll_with

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]


def at_once(poll, operations):
    """Runs each operation on its own copy of the poll, and says which ones were accepted."""
    start = Barrier(len(operations), timeout=60)

    def run(operation):
        try:
            copy = Poll.objects.get(pk=poll.pk)
            start.wait()
            operation(copy)
        except (Refused, ValidationError):
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(len(operations)) as pool:
        return list(pool.map(run, operations))


@pytest.mark.parametrize("attempt", range(3))
def test_a_rating_that_races_the_close_is_counted_or_refused(attempt):
    poll = poll_with({f"Member {n}": [1, None] for n in range(12)}, k=1)
    members, late = list(poll.group.members.all()), poll.goods.last().pk
    saves = [partial(save_ratings, member=member, changes={late: 4}) for member in members]
    accepted = at_once(poll, [*saves[:6], close_poll, *saves[6:]])
    assert accepted.pop(6)
    assert [m["ratings"][1] == 4 for m in Result.objects.get().snapshot["members"]] == accepted
    assert [late in read_ballot(poll, member) for member in members] == accepted


def test_simultaneous_closes_make_one_result(rated_poll):
    assert all(at_once(rated_poll, [close_poll] * 6))
    assert Result.objects.get().is_ready


def test_one_name_goes_to_one_of_those_who_ask_at_once(poll):
    def join(copy, attempt):
        join_group(copy.group, "Dee", attempt=attempt)

    joins = [partial(join, attempt=str(n)) for n in range(6)]
    assert sum(at_once(poll, joins)) == 1
    assert Member.objects.filter(name="Dee").count() == 1


def test_one_item_name_goes_to_one_of_those_who_add_it_at_once(poll):
    assert sum(at_once(poll, [partial(revise_items, add=[ItemDraft("Stew")])] * 6)) == 1


def test_simultaneous_next_rounds_make_one(closed_poll):
    start = partial(start_next_round, draft=RoundDraft(title="Next", k=2))
    assert all(at_once(closed_poll, [start] * 6))
    assert Poll.objects.count() == 2


@pytest.mark.parametrize("attempt", range(3))
def test_ratings_deleted_during_the_close_are_in_no_result(rated_poll, attempt):
    ana = Member.objects.get(name="Ana")
    assert all(at_once(rated_poll, [close_poll, lambda copy: delete_ratings(ana)]))
    result = close_poll(rated_poll)
    assert not any(result.snapshot["members"][0]["ratings"])
    assert result.report["members"][0]["personal_best"] == 0


def test_a_lock_brings_a_stale_poll_and_its_related_rows_up_to_date(rated_poll):
    stale = Poll.objects.select_related("group", "result").get()
    result = close_poll(rated_poll)
    Group.objects.update(name="Renamed")
    with locked(stale):
        [fresh] = Poll.objects.values()
        assert {name: getattr(stale, name) for name in fresh} == fresh
        assert (stale.result, stale.group.name) == (result, "Renamed")
