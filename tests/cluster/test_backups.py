import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count

import pytest

from tests import dinners
from tests.processes import fill, manage, opener, refusal, serving

pytestmark = pytest.mark.storage

TOP = 1000


@contextmanager
def rating_all_along(server, poll):
    """Each ballot gives every item its own number. Yields the numbers that were acknowledged."""
    saved, done = [], threading.Event()

    def save(number):
        ballot = {"ratings": {item["id"]: number for item in poll["items"]}}
        server.api("PUT", f"polls/{poll['id']}/ballot/", ballot, token=poll["members"][0]["token"])
        saved.append(number)

    def go_on():
        for number in count(2):
            if done.wait(0.02) or number > TOP:
                return
            save(number)

    save(1)
    with ThreadPoolExecutor() as pool:
        rater = pool.submit(go_on)
        try:
            yield saved
        finally:
            done.set()
        rater.result()


def test_a_backup_made_during_writes_restores_with_its_links(tmp_path, database, empty_database):
    old, new, backup = tmp_path / "old", tmp_path / "new", tmp_path / "backup"
    with serving(old, "--no-worker", **database) as server:
        poll = server.api("POST", "polls/", {**dinners.NEW_POLL, "max_rating": TOP})
        with rating_all_along(server, poll) as saved:
            before = saved[-1]
            made = manage(old / "data", "backup", str(backup), **database)
    assert made.stdout == f"Backed up to {backup}\n", made.stderr
    assert backup.stat().st_mode & 0o077 == 0
    assert set(tmp_path.iterdir()) == {old, backup}
    shutil.rmtree(old)

    restored = manage(new / "data", "restore", str(backup), **empty_database)
    assert restored.returncode == 0, restored.stderr
    with serving(new, "--no-worker", **empty_database) as server:
        route, token = f"polls/{poll['id']}/", poll["members"][0]["token"]
        ratings = server.api("GET", f"{route}ballot/", token=token)["ratings"]
        assert len(ratings) == len(dinners.ITEMS)
        (number,) = set(ratings.values())
        assert before < number <= saved[-1]
        link = f"{server.url}/organize/{poll['organizer_token']}/{poll['id']}/"
        with opener.open(link) as page:
            assert "Dinners" in page.read().decode()
        assert server.api("POST", "polls/", dinners.NEW_POLL)["id"] > poll["id"]


@pytest.fixture
def backup(tmp_path, database):
    """Of the database in `tmp_path / "data"`, before it had any poll."""
    fill(tmp_path / "data", **database)
    (tmp_path / "kept").mkdir()
    manage(tmp_path / "data", "backup", str(tmp_path / "kept"), **database)
    (dated,) = (tmp_path / "kept").glob("fairvote-2*")
    return dated


def test_neither_command_replaces_anything(tmp_path, database, backup):
    data, content = tmp_path / "data", backup.read_bytes()
    with serving(tmp_path, "--no-worker", **database) as server:
        poll = server.api("POST", "polls/", dinners.NEW_POLL)
        assert "already exists" in refusal(data, "backup", str(backup), **database)
        assert "nothing was restored" in refusal(data, "restore", str(backup), **database)
        export = server.api("GET", f"polls/{poll['id']}/export/", token=poll["organizer_token"])
    assert export["title"] == "Dinners"
    assert backup.read_bytes() == content
    assert "Cannot write to" in refusal(data, "backup", f"{tmp_path}/missing/new/", **database)
    assert manage(data, "backup", f"{tmp_path}/new/", **database).returncode == 0
    assert len(list((tmp_path / "new").iterdir())) == 1


def test_a_failed_restore_leaves_room_for_a_good_one(tmp_path, backup, empty_database):
    new, cut, other = tmp_path / "new", tmp_path / "cut", tmp_path / "other"
    cut.write_bytes(backup.read_bytes()[: backup.stat().st_size * 9 // 10])
    refusal(new, "restore", str(cut), **empty_database)
    other.write_bytes(b"SQLite format 3\0" if empty_database else b"PGDMP")
    assert "DATABASE_URL" in refusal(new, "restore", str(other), **empty_database)
    assert "not a backup" in refusal(new, "restore", __file__, **empty_database)
    assert manage(new, "restore", str(backup), **empty_database).returncode == 0


def test_the_wrong_place_is_not_taken_for_an_empty_database(tmp_path, empty_database):
    for arguments in ("backup", str(tmp_path)), ("prune",):
        assert "no fairvote database" in refusal(tmp_path / "data", *arguments, **empty_database)
    assert not any(tmp_path.iterdir())
