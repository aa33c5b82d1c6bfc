"""What can go wrong with the data folder. tests/cluster has what PostgreSQL shares with it."""

import os
import shutil
import socket
import sqlite3
import subprocess
from contextlib import closing

import pytest
from django.core.management import CommandError

from fairvote.server.backups import postgres
from tests import dinners
from tests.processes import MANAGE, environment, manage, refusal, serving
from tests.remote import eventually

SERVE = ("serve", "--port", "0")


@pytest.fixture(scope="module")
def served_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    with serving(folder, "--no-worker") as server:
        server.api("POST", "polls/", dinners.NEW_POLL)
    return folder / "data"


@pytest.fixture
def data(served_once, tmp_path):
    """The test's own copy of a data folder with one poll."""
    return shutil.copytree(served_once, tmp_path / "data")


def ask(file, query):
    with closing(sqlite3.connect(file)) as database:
        return database.execute(query).fetchall()


@pytest.mark.parametrize("name", [".", "fairvote.sqlite3"], ids=["folder", "database"])
def test_read_only_data_gets_one_line(data, name):
    (data / name).chmod(0o500)
    # Root ignores permissions, unless it gives that up.
    humbled = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    command = [*humbled, *MANAGE, *SERVE]
    run = subprocess.run(command, env=environment(data), capture_output=True, text=True, timeout=60)
    assert (run.returncode, run.stderr.count("\n")) == (1, 1)
    assert str(data / name) in run.stderr


@pytest.mark.parametrize("start", [0, 40960], ids=["header", "pages"])
def test_a_damaged_database_is_neither_served_nor_backed_up(data, tmp_path, start):
    file = data / "fairvote.sqlite3"
    ask(file, "PRAGMA wal_checkpoint(TRUNCATE)")
    with file.open("r+b") as opened:
        opened.seek(start)
        opened.write(b"x" * 8192)
    assert "is damaged" in refusal(data, *SERVE)
    assert "is damaged" in refusal(data, "backup", str(tmp_path / "copy"))
    assert not (tmp_path / "copy").exists()


def test_an_upgrade_keeps_the_database_as_it_was(data, tmp_path):
    sessions = "SELECT name FROM sqlite_master WHERE name = 'django_session'"
    manage(data, "migrate", "sessions", "zero")
    assert "earlier version" in refusal(data, "prune")
    for _start in range(2):
        with serving(tmp_path, "--no-worker"):
            assert ask(data / "fairvote.sqlite3", sessions)
    (backup,) = (data / "backups").iterdir()
    assert ask(backup, "SELECT title FROM polls_poll") == [("Dinners",)]
    assert not ask(backup, sessions)


def test_restoring_minds_changes_that_are_still_in_a_wal_file(tmp_path):
    data, backup = tmp_path / "data", tmp_path / "backup"
    with serving(tmp_path, "--no-worker") as server:
        manage(data, "backup", str(backup))
        server.api("POST", "polls/", dinners.NEW_POLL)
        reader = sqlite3.connect(data / "fairvote.sqlite3")
        reader.execute("SELECT * FROM polls_poll").fetchall()
    with closing(reader):
        assert "-wal" in refusal(tmp_path / "new", "restore", str(data / "fairvote.sqlite3"))
        (data / "fairvote.sqlite3").unlink()
        assert "fairvote.sqlite3-wal" in refusal(data, "restore", str(backup))


def test_an_unreachable_postgresql_gets_one_line_without_its_password(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"postgres://ana:sesame@127.0.0.1:{deaf.getsockname()[1]}/polls"
        line = refusal(tmp_path, *SERVE, DATABASE_URL=url)
    assert "DATABASE_URL" in line
    assert "sesame" not in line


def test_pg_dump_gets_its_password_by_the_environment(tmp_path, monkeypatch):
    login = {"dbname": "our polls", "user": "ana", "password": "sesame", "context": object()}
    monkeypatch.setattr(postgres.connection, "get_connection_params", lambda: login)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(CommandError, match="pg_dump is not on PATH"):
        postgres.back_up(tmp_path / "backup")
    spy = tmp_path / "pg_dump"
    spy.write_text('#!/bin/sh\necho "$* | $PGPASSWORD" >&2\nexit 1\n')
    spy.chmod(0o700)
    with pytest.raises(CommandError, match=r"--dbname=dbname='our polls' user=ana \| sesame$"):
        postgres.back_up(tmp_path / "backup")
    assert list(tmp_path.iterdir()) == [spy]


def test_a_folder_that_others_can_enter_gives_them_nothing_to_read(tmp_path):
    (tmp_path / "data").mkdir(mode=0o755)
    with serving(tmp_path, from_nothing=True) as server:
        server.api("POST", "polls/", dinners.NEW_POLL)
        # A -wal file lasts only while a connection is open, and the worker keeps its own open.
        eventually((tmp_path / "data/queue.sqlite3").exists)
        eventually((tmp_path / "data/fairvote.sqlite3-wal").exists)
        modes = {file.name: file.stat().st_mode & 0o077 for file in (tmp_path / "data").iterdir()}
    assert "fairvote.sqlite3-wal" in modes
    assert not any(modes.values())


def test_an_account_can_be_made_before_the_first_serve(tmp_path):
    assert "There is no fairvote database" in refusal(tmp_path, "changepassword", "ana")
    made = manage(tmp_path, "createsuperuser", "--noinput", "--username=ana", "--email=")
    assert made.returncode == 0, made.stderr
    assert ask(tmp_path / "fairvote.sqlite3", "SELECT username FROM auth_user") == [("ana",)]
