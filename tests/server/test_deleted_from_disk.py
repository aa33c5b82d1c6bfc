"""What is deleted leaves SQLite's files: the database, its free pages and its log."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.db import connection

from fairvote.polls import operations as do
from fairvote.polls.worker.main_loop import Worker
from tests.polls.helpers import member_named, next_round, poll_with

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "sqlite", reason="about SQLite's files"),
]
RATINGS = [913, 877, 641]
DELETIONS = {
    "ratings": lambda poll: do.delete_ratings(member_named(poll, "Zeb")),
    "member": lambda poll: do.remove_member(member_named(poll, "Zeb"), from_results=True),
    "poll": do.delete_poll,
    "group": lambda poll: do.delete_group(poll.group),
}


@pytest.fixture
def poll(monkeypatch):
    monkeypatch.setattr("fairvote.polls.jobs.queue.send", lambda job, priority: None)
    poll = poll_with({"Ana": [1, 2, 3], "Zeb": RATINGS}, k=1, max_rating=1000)
    next_round(poll, carry_ratings=False)
    assert is_on_disk()
    return poll


def is_on_disk():
    """Whether any file holds Zeb's ratings as a stored result has them."""
    database = Path(connection.settings_dict["NAME"])
    files = database, Path(f"{database}-wal")
    return any(str(RATINGS).encode() in file.read_bytes() for file in files)


@pytest.mark.parametrize("what", DELETIONS)
def test_deleted_ratings_are_in_no_file(poll, what):
    DELETIONS[what](poll)
    assert not is_on_disk()


def test_a_reader_delays_that_only_until_the_worker_tidies_up(poll, monkeypatch):
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM polls_poll").fetchall()
        DELETIONS["ratings"](poll)
    assert is_on_disk()
    worker = object.__new__(Worker)  # Without a queue, which tidying does not need.
    worker._next_tidying = 0
    worker._sweep()
    assert not is_on_disk()


def test_writers_keep_their_patience_and_free_pages_are_wiped(poll):
    DELETIONS["ratings"](poll)
    with connection.cursor() as cursor:
        assert cursor.execute("PRAGMA busy_timeout").fetchone() == (20_000,)
        assert cursor.execute("PRAGMA secure_delete").fetchone() == (1,)
