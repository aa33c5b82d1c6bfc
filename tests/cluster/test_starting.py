import sqlite3
from contextlib import ExitStack, closing

import psycopg

from tests.processes import manage, refusal, running, serving

KEY = "from django.conf import settings; print(str(settings.SECRET_KEY))"


def test_several_processes_start_at_once_on_a_new_database(tmp_path, database):
    serve = ("serve", "--port", "0", "--no-worker")
    commands = [serve, serve, ("worker",), *[("shell", "-v", "0", "-c", KEY)] * 2]
    with ExitStack() as stack:
        started = [stack.enter_context(running(tmp_path, *each, **database)) for each in commands]
        lines = [process.stdout.readline().strip() for process, _log in started]
    assert [log.read_text() for _process, log in started] == [""] * len(commands)
    assert all("is running" in line for line in lines[:3])
    assert lines[3:] == [(tmp_path / "data/secret-key").read_text()] * 2
    assert not (tmp_path / "data/backups").exists()


def test_a_newer_versions_database_is_refused_but_can_be_backed_up(tmp_path, database):
    data = tmp_path / "data"
    with serving(tmp_path, "--no-worker", **database):
        pass
    url = database.get("DATABASE_URL")
    with closing(psycopg.connect(url) if url else sqlite3.connect(data / "fairvote.sqlite3")) as db:
        db.execute(
            "INSERT INTO django_migrations (app, name, applied) "
            "VALUES ('polls', '9999_later', CURRENT_TIMESTAMP)"
        )
        db.commit()
    for command in ("serve", "--port", "0"), ("prune",):
        assert "A newer version of fairvote" in refusal(data, *command, **database)
    assert manage(data, "backup", str(tmp_path), **database).returncode == 0
