"""Several servers and workers on one database."""

import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta
from tempfile import TemporaryDirectory

import psutil
import pytest
import redis

from tests import dinners
from tests.cluster.clock import end_leases, execute, pass_deadlines
from tests.cluster.working import ENDLESS, solvers, working
from tests.processes import NO_TIME, manage, serving
from tests.remote import RemotePoll, eventually

pytestmark = pytest.mark.storage

SHARED = {"FAIRVOTE_SECRET_KEY": "the same on every machine"}


@contextmanager
def redis_at(path):
    command = ["redis-server", "--port", "0", "--unixsocket", path, "--save", ""]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("ready to accept" in line.lower() for line in server.stdout)
            yield redis.Redis(unix_socket_path=path)
        finally:
            server.kill()


@pytest.fixture
def redis_path():
    if not shutil.which("redis-server"):
        pytest.skip("No redis-server found.")
    with TemporaryDirectory() as folder:  # A socket's path must be short.
        yield f"{folder}/redis"


def in_seconds(seconds):
    return (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()


def test_two_servers_and_two_workers_share_one_database(tmp_path, database):
    """On PostgreSQL each has a data folder of its own, as it would on a machine of its own."""
    folders = [tmp_path / str(n) if database else tmp_path for n in range(4)]
    settings = {**database, **SHARED, **ENDLESS, **NO_TIME}
    with ExitStack() as stack:
        one, two = (stack.enter_context(serving(f, "--no-worker", **settings)) for f in folders[:2])
        workers = [stack.enter_context(working(f, "--jobs", "1", **settings)) for f in folders[2:]]

        small = RemotePoll(one, {**dinners.NEW_POLL, "live_results": True})
        for member, row in enumerate(dinners.RATINGS.values()):
            small.rate(member, row, (one, two)[member % 2])
        assert eventually(lambda: small.result(two)["voters"] == 3)
        assert small.result(one) == small.result(two)

        first, second = RemotePoll.hard(one), RemotePoll.hard(two)
        first.close(one), first.close(two), second.close(one)
        first.searching(), second.searching()
        assert [len(solvers(worker)) for worker in workers] == [1, 1]

        searches = [solver for worker in workers for solver in solvers(worker)]
        assert min(each.nice() for each in searches) > psutil.Process(one.process.pid).nice()

        second.call("POST", "reopen/", {})
        eventually(lambda: sum(each.is_running() for each in searches) == 1)
        assert first.progress(two)["attempt"] == 1
        first.call("PATCH", "", {"rule": "nash"}, server=two)  # Calls the endless search off.
        result = first.result(one)
        assert (result["rule"], result["optimal"]) == ("nash", True)
        assert first.result(two) == result
    assert [log.read_text() for log in tmp_path.rglob("*.log")] == [""] * 4


def test_a_huge_poll_starves_neither_a_small_one_nor_a_middling_one(tmp_path, database):
    with serving(tmp_path, **ENDLESS, **database) as server:
        huge, small = RemotePoll.hard(server), RemotePoll.dinners(server)
        middling = RemotePoll.hard(server, rule="nash")  # Its comparison with leximin is slow.
        assert "selected" not in huge.close()
        huge.searching()
        small.close()
        assert small.result()["selected"] == dinners.PICKS
        assert "selected" not in middling.close()
        assert middling.result()["optimal"]
        assert huge.progress()["state"] == "running"


def test_a_deadline_fires_with_nobody_visiting(tmp_path, database):
    def stored_picks():
        code = "print(*[r.summary and r.report['selected'] for r in Result.objects.all()])"
        return manage(tmp_path / "data", "shell", "-v0", "-c", code, **database).stdout.strip()

    with serving(tmp_path, "--no-worker", **database) as server:
        RemotePoll.dinners(server).call("PATCH", "", {"deadline": in_seconds(3600)})
    with working(tmp_path, **database):
        pass_deadlines(tmp_path, database)
        solved = "SELECT 1 FROM polls_result WHERE report IS NOT NULL"
        eventually(lambda: execute(tmp_path, database, solved))
        eventually(lambda: stored_picks() == str(dinners.PICKS))


def test_slow_questions_and_solves_are_answered_by_the_worker(tmp_path, database):
    with serving(tmp_path, **NO_TIME, **database) as server:
        body = {"values": list(dinners.RATINGS.values()), "k": dinners.K}
        route = server.api("POST", "solve/", body)["url"].split("/api/v1/")[1]
        poll = RemotePoll.dinners(server, live_results=True)
        live, why_not = poll.result(), f"result/why-not/{poll.items[1]}/"
        verdict = eventually(lambda: poll.call("GET", why_not).get("verdict"))
        selected = eventually(lambda: server.api("GET", route).get("selected"))
    assert (live["live"], len(selected), verdict) == (True, dinners.K, "worse")
    assert server.log.read_text() == ""


def test_a_poll_closes_while_the_queue_is_down_and_is_solved_later(tmp_path, database, redis_path):
    settings = {**database, "REDIS_URL": f"unix://{redis_path}", **NO_TIME}
    refused = manage(tmp_path / "data", "worker", **settings)
    assert (refused.returncode, len(refused.stderr.splitlines())) == (1, 1)
    assert "Cannot open the job queue" in refused.stderr
    with serving(tmp_path, **settings) as server:
        poll = RemotePoll.dinners(server)
        assert poll.close()["progress"]["state"] == "waiting"
        with redis_at(redis_path) as queue:
            end_leases(tmp_path, database)
            assert poll.result()["selected"] == dinners.PICKS
            assert queue.info("commandstats")["cmdstat_zadd"]["calls"] >= 1
