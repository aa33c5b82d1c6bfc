import pytest

from fairvote.polls import snapshot
from fairvote.polls.operations import PollDraft, close_poll, create_poll
from tests import dinners
from tests.polls.helpers import poll_with


def pytest_itemcollected(item):
    """A test that needs real commits is about locks or races, which differ between engines."""
    if any(mark.kwargs.get("transaction") for mark in item.iter_markers("django_db")):
        item.add_marker("storage")


@pytest.fixture(autouse=True)
def _database(db):
    pass


@pytest.fixture(autouse=True)
def _time_to_explain(monkeypatch):
    """So that a slow machine finds the same ties and comparisons as a fast one."""
    monkeypatch.setattr("fairvote.polls.snapshot.EXPLAIN_SECONDS", 20)


@pytest.fixture(autouse=True)
def sent(monkeypatch):
    """The ids of the jobs that were queued. tests/cluster has real queues and workers."""
    ids = []
    monkeypatch.setattr("fairvote.polls.jobs.queue.send", lambda job, priority: ids.append(job))
    return ids


@pytest.fixture
def poll():
    """The dinners poll, before anyone has rated."""
    return create_poll(PollDraft(**dinners.NEW_POLL))


@pytest.fixture
def rated_poll():
    return poll_with(dinners.RATINGS, k=dinners.K, items=dinners.ITEMS)


@pytest.fixture
def closed_poll(rated_poll):
    close_poll(rated_poll)
    return rated_poll


@pytest.fixture
def ana(poll):
    return poll.group.members.get(name="Ana")


@pytest.fixture
def curry(poll):
    return poll.goods.get(name="Curry").pk


@pytest.fixture
def as_in_a_large_group(monkeypatch):
    """Shows members what a large group sees, in a poll that is small enough to work out by hand."""
    monkeypatch.setattr("fairvote.polls.policy.FEWEST_OTHERS", 1)


@pytest.fixture
def broken_solver(monkeypatch):
    """Makes solving raise, until the test calls `.undo()` on it."""

    def fail(*args, **kwargs):
        raise MemoryError

    monkeypatch.setattr("fairvote.polls.snapshot.solve", fail)
    return monkeypatch


@pytest.fixture
def during_the_solve(monkeypatch):
    """Runs a function once, just before the next solve."""
    solve = snapshot.solve

    def arrange(interruption):
        def interrupted(*args, **kwargs):
            monkeypatch.setattr(snapshot, "solve", solve)
            interruption()
            return solve(*args, **kwargs)

        monkeypatch.setattr(snapshot, "solve", interrupted)

    return arrange


@pytest.fixture
def no_time(settings):
    """A request has no time to solve anything, so every job is left to `work`."""
    settings.QUICK_SECONDS = 0
