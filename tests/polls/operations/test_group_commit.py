"""Saves that wait in line share a commit, and each still gets its own answer."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

import pytest
from django.core.exceptions import ValidationError
from django.db import OperationalError, connection, transaction

from fairvote.polls.models import Poll
from fairvote.polls.operations import Refused, ballots, close_poll, read_ballot, save_ratings
from tests.polls.helpers import poll_with
from tests.remote import eventually

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]


@pytest.fixture
def poll():
    return poll_with({f"Member {n}": [1, None] for n in range(5)}, k=1)


@pytest.fixture
def line_up(poll, monkeypatch):
    """Holds the first save back until the others stand behind it, and returns their futures."""
    members, good, go = list(poll.group.members.all()), poll.goods.last().pk, Event()
    save_together = ballots._save_together

    def held(*arguments):
        held.was_called = True
        assert go.wait(60)
        return save_together(*arguments)

    def save(member, value):
        with closing(connection):
            return save_ratings(Poll.objects.get(), members[member], {good: value}).ratings[good]

    def run(saves, meanwhile=lambda: None):
        with ThreadPoolExecutor(len(saves)) as pool:
            futures = []
            for each in saves:
                futures.append(pool.submit(save, *each))
                eventually(lambda: len(ballots._saves._lines.get(poll.pk, [])) == len(futures))
                eventually(lambda: hasattr(held, "was_called"))
            meanwhile()
            go.set()
        assert not ballots._saves._lines
        return futures

    monkeypatch.setattr(ballots, "_save_together", held)
    return run


def stored(poll):
    good = poll.goods.last().pk
    return [read_ballot(poll, member).get(good) for member in poll.group.members.all()]


def test_waiting_saves_share_one_commit_and_keep_their_order(poll, line_up):
    before = poll.revision
    futures = line_up([(0, 1), (1, 2), (2, 3), (1, 4), (3, 0)])
    assert [each.result() for each in futures] == [1, 2, 3, 4, 0]
    assert stored(poll) == [1, 4, 3, 0, None]
    assert Poll.objects.get().revision == before + 2


def test_a_bad_rating_fails_only_its_own_save(poll, line_up):
    futures = line_up([(0, 1), (1, 2), (2, 99), (3, 4)])
    assert isinstance(futures.pop(2).exception(), ValidationError)
    assert [each.result() for each in futures] == [1, 2, 4]
    assert stored(poll) == [1, 2, None, 4, None]


def test_saves_that_wait_through_the_close_are_refused(poll, line_up):
    futures = line_up([(0, 1), (1, 2), (2, 3)], meanwhile=lambda: close_poll(poll))
    assert [type(each.exception()) for each in futures] == [Refused] * 3
    assert stored(poll) == [None] * 5


def test_no_save_is_answered_if_the_commit_fails(poll, line_up, monkeypatch):
    def fail(_connection):
        raise OperationalError("disk I/O error")

    with monkeypatch.context() as patch:
        patch.setattr(type(transaction.get_connection()), "_commit", fail)
        futures = line_up([(0, 1), (1, 2), (2, 3)])
    assert [type(each.exception()) for each in futures] == [OperationalError] * 3
    assert stored(poll) == [None] * 5


def test_a_save_inside_a_transaction_joins_no_line(poll, monkeypatch):
    member, good = poll.group.members.first(), poll.goods.last().pk
    monkeypatch.setattr(ballots._saves, "_lines", None)
    with transaction.atomic():
        assert save_ratings(poll, member, {good: 3}).ratings[good] == 3
        transaction.set_rollback(True)
    assert stored(poll) == [None] * 5
