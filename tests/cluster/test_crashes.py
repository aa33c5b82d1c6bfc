"""Killing the server, the worker and the process that solves."""

import itertools
import os
import signal
import threading
from functools import partial
from http.client import HTTPException
from urllib.error import HTTPError

import psutil
import pytest

from tests import dinners, hard
from tests.cluster.clock import end_leases, execute
from tests.cluster.working import ENDLESS, solvers, working
from tests.processes import NO_TIME, serving, serving_alone
from tests.remote import RemotePoll, eventually

pytestmark = pytest.mark.storage

MEMBERS, ITEMS = 8, 30


def test_a_server_killed_amid_writes_keeps_every_acknowledged_rating(tmp_path, database):
    def ballot(number):
        """Each is unlike the others in every rating, so that a torn one would show."""
        return [(number + item) % 1000 for item in range(ITEMS)]

    def keep_rating(member):
        for number in itertools.count(1):
            try:
                poll.rate(member, ballot(number))
            except HTTPError as error:
                refusals.append(error)
                return
            except (OSError, HTTPException, ValueError):
                return
            acknowledged[member] = number

    acknowledged, refusals = [0] * MEMBERS, []
    draft = {
        "title": "Under fire",
        "k": 5,
        "max_rating": 1000,
        "items": [f"Item {n}" for n in range(ITEMS)],
        "members": [f"Member {n}" for n in range(MEMBERS)],
    }
    with serving(tmp_path, "--no-worker", **database) as server:
        poll = RemotePoll(server, draft)
        writers = [threading.Thread(target=keep_rating, args=(n,)) for n in range(MEMBERS)]
        for writer in writers:
            writer.start()
        eventually(lambda: min(acknowledged) >= 5)
        assert all(writer.is_alive() for writer in writers)
        os.killpg(server.process.pid, signal.SIGKILL)
        for writer in writers:
            writer.join()
    assert refusals == []
    with serving_alone(tmp_path, **database) as poll.server:
        for member, last in enumerate(acknowledged):
            stored = poll.call("GET", "ballot/", member=member)["ratings"]
            # The one in flight may have been committed, although its answer never left.
            assert [stored[str(item)] for item in poll.items] in (ballot(last), ballot(last + 1))
        poll.close()
        assert len(poll.result()["selected"]) == 5


def test_a_killed_workers_job_is_finished_by_another(tmp_path, database):
    """Here the lease runs out by the real clock. The other tests do not wait for that."""
    with serving(tmp_path, "--no-worker", **NO_TIME, **database) as server:
        poll = RemotePoll.hard(server)
        poll.close()
        with working(tmp_path, **ENDLESS, **database) as first:
            assert len(poll.searching()["selected"]) == hard.K
            orphans = solvers(first)
            first.kill()
            eventually(lambda: all(map(has_ended, orphans)))
        with working(tmp_path, FAIRVOTE_TIME_LIMIT="0.3", **database):
            result = poll.result()
        stored = poll.call("GET", "export/")["members"]
    assert (len(result["selected"]), result["optimal"]) == (hard.K, False)
    assert [member["ratings"] for member in stored] == hard.VALUES


def test_a_solve_outlasts_the_killing_of_serves_worker_and_then_of_serve(tmp_path, database):
    with serving(tmp_path, **ENDLESS, **NO_TIME, **database) as server:
        poll = RemotePoll.hard(server)
        poll.close()
        poll.searching()
        [worker] = solvers(server.process)
        worker.kill()
        eventually(lambda: has_ended(worker))
        end_leases(tmp_path, database)
        poll.searching(attempt=2)
        assert "another starts" in server.log.read_text()

        family = psutil.Process(server.process.pid).children(recursive=True)
        server.kill()
        eventually(lambda: all(map(has_ended, family)))
    (tmp_path / "data" / "queue.sqlite3").unlink(missing_ok=True)
    end_leases(tmp_path, database)
    with serving(tmp_path, FAIRVOTE_TIME_LIMIT="0.3", **database) as poll.server:
        assert len(poll.result()["selected"]) == hard.K


def test_a_solve_that_keeps_crashing_ends_in_an_error_and_spares_the_worker(tmp_path, database):
    with (
        serving(tmp_path, "--no-worker", **NO_TIME, **database) as server,
        working(tmp_path, **ENDLESS, **database) as worker,
    ):
        poll = RemotePoll.hard(server)
        poll.close()
        poll.searching()
        for _attempt in range(3):
            [solver] = eventually(lambda: solvers(worker))
            solver.kill()
            eventually(partial(has_ended, solver))
        with pytest.raises(HTTPError, match="409") as failure:
            poll.result()
        assert b"The calculation failed" in failure.value.read()
        poll.close()
        poll.searching(attempt=1)


def test_stopping_amid_a_solve_ends_every_process_and_loses_no_attempt(tmp_path, database):
    settings = {**ENDLESS, **NO_TIME, **database}

    def stop(server, sent):
        family = psutil.Process(server.process.pid).children(recursive=True)
        os.killpg(server.process.pid, sent)  # As a terminal and systemd do.
        assert server.process.wait(60) == 0
        eventually(lambda: all(map(has_ended, family)))
        assert server.log.read_text() == ""

    with serving(tmp_path, **settings) as server:
        poll, small = RemotePoll.hard(server), RemotePoll.dinners(server)
        poll.close()
        poll.searching()
        stop(server, signal.SIGINT)
    with serving(tmp_path, **settings) as poll.server:
        poll.searching(attempt=1)
        small.close(poll.server)
        assert small.result(poll.server)["selected"] == dinners.PICKS
        stop(poll.server, signal.SIGTERM)
    assert execute(tmp_path, database, "SELECT state, failures FROM polls_job") == [("waiting", 0)]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
