from contextlib import ExitStack

import pytest

from tests.cluster.clock import execute
from tests.processes import fill, manage, refusal, running

pytestmark = pytest.mark.storage

KEY = "from django.conf import settings; print(str(settings.SECRET_KEY))"


def test_several_processes_start_at_once_on_a_new_database(tmp_path, empty_database):
    serve = ("serve", "--port", "0", "--no-worker")
    commands = [serve, serve, ("worker",), *[("shell", "-v", "0", "-c", KEY)] * 2]
    with ExitStack() as stack:
        started = [
            stack.enter_context(running(tmp_path, *each, **empty_database)) for each in commands
        ]
        lines = [process.stdout.readline().strip() for process, _log in started]
    assert [log.read_text() for _process, log in started] == [""] * len(commands)
    assert all("is running" in line for line in lines[:3])
    assert lines[3:] == [(tmp_path / "data/secret-key").read_text()] * 2
    assert not (tmp_path / "data/backups").exists()


def test_a_newer_versions_database_is_refused_but_can_be_backed_up(tmp_path, database):
    data = tmp_path / "data"
    fill(data, **database)
    later = "VALUES ('polls', '9999_later', CURRENT_TIMESTAMP)"
    execute(tmp_path, database, f"INSERT INTO django_migrations (app, name, applied) {later}")
    for command in ("serve", "--port", "0"), ("prune",):
        assert "A newer version of fairvote" in refusal(data, *command, **database)
    assert manage(data, "backup", str(tmp_path), **database).returncode == 0
