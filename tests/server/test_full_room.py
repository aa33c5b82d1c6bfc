"""What a real server has acknowledged to a crowd is on disk, however the server ends."""

import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.processes import serving


@pytest.mark.parametrize("end", ["kill", "stop"])
def test_every_acknowledged_rating_outlasts_the_server(tmp_path, end):
    names = {"items": list("ABCD"), "members": [f"Member {n}" for n in range(24)]}
    with serving(tmp_path, "--no-worker") as server:
        poll = server.api("POST", "polls/", {"title": "Room", "k": 1, **names})
        taps = [(member, item) for item in poll["items"] for member in poll["members"]]

        def rate(member, item):
            body = {"ratings": {item["id"]: member["id"] % 6}}
            server.api("PATCH", f"polls/{poll['id']}/ballot/", body, token=member["token"])
            return member["id"], item["id"], member["id"] % 6

        with ThreadPoolExecutor(24) as pool:
            acknowledged = set(pool.map(rate, *zip(*taps, strict=True)))
        if end == "kill":
            server.kill()
    file = tmp_path / "data" / "fairvote.sqlite3"
    if end == "stop":  # The one file then holds everything, for whoever copies it.
        file = shutil.copy(file, tmp_path)
    with closing(sqlite3.connect(file)) as database:
        stored = database.execute("SELECT member_id, good_id, value FROM polls_valuation")
        assert set(stored) == acknowledged
