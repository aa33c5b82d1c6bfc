"""Threads take turns to write to SQLite, and no way of ending a transaction keeps the turn."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.db import IntegrityError, OperationalError, connection, transaction

from fairvote.polls.models import Group, Member

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "sqlite", reason="about SQLite's write lock"),
]


@pytest.fixture(autouse=True)
def no_patience(monkeypatch):
    monkeypatch.setitem(connection.settings_dict["OPTIONS"], "timeout", 0)
    connection.close()
    yield
    connection.close()


def write_in_another_thread():
    def write():
        with closing(connection), transaction.atomic():
            Group.objects.create(name="Theirs")

    with ThreadPoolExecutor(1) as pool:
        pool.submit(write).result()


def names():
    return list(Group.objects.order_by("pk").values_list("name", flat=True))


def test_a_writer_gives_up_on_a_turn_that_does_not_come():
    with transaction.atomic():
        Group.objects.create(name="Ours")
        with pytest.raises(OperationalError, match="locked"):
            write_in_another_thread()
    write_in_another_thread()
    assert names() == ["Ours", "Theirs"]


@pytest.mark.parametrize(
    "end", [lambda: transaction.set_rollback(True), lambda: connection.close()]
)
def test_an_abandoned_transaction_passes_the_turn_on(end):
    with transaction.atomic():
        Group.objects.create(name="Ours")
        end()
    write_in_another_thread()
    assert names() == ["Theirs"]


def test_a_failed_commit_passes_the_turn_on():
    with pytest.raises(IntegrityError), transaction.atomic():
        Member.objects.create(group_id=999, name="Ana")
    write_in_another_thread()
    assert names() == ["Theirs"]


def test_a_writer_that_another_process_keeps_out_passes_the_turn_on():
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(OperationalError, match="locked"), transaction.atomic():
            pass
    write_in_another_thread()
    assert names() == ["Theirs"]


def test_a_commit_waits_for_the_disk():
    with connection.cursor() as cursor:
        assert cursor.execute("PRAGMA synchronous").fetchone() == (2,)  # FULL
        assert cursor.execute("PRAGMA fullfsync").fetchone() == (1,)
