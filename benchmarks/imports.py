"""The `imports` part: how long another group's vote waits while the largest poll is worked on."""

import json
import os
import statistics
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from numpy.random import default_rng

from benchmarks.crowd import new_poll
from benchmarks.parts import Rows
from benchmarks.server import THIS_CHECKOUT, Failed, Server, serving

PAUSE_SECONDS = 0.05
# A deletion answers at once, and a worker then purges the rows.
PURGE_SECONDS_A_RATING = 1e-5


def imports(seed: int, members: int = 1000, items: int = 2000) -> Rows:
    yield f"{members:,} x {items:,}", "Takes", "Votes", "Median", "Longest", "Longest / idle median"
    settings = {"FAIRVOTE_RATE_LIMITS": "off", "FAIRVOTE_TIME_LIMIT": "2"}
    with serving(THIS_CHECKOUT, os.environ.get("DATABASE_URL"), **settings) as server:
        idle = 0.0
        for name, step in _steps(server, seed, members, items):
            start = time.perf_counter()
            with _voting(server) as waits:
                step()
            median, took = statistics.median(waits), time.perf_counter() - start
            idle = idle or median
            figures = (f"{1000 * each:,.0f} ms" for each in (median, max(waits)))
            yield name, f"{took:.0f} s", str(len(waits)), *figures, f"{max(waits) / idle:.0f}x"


def _steps(
    server: Server, seed: int, members: int, items: int
) -> Iterator[tuple[str, Callable[[], object]]]:
    poll = new_poll(server, members, items, k=10)

    def call(method: str, route: str) -> Any:
        return server.api(method, f"polls/{poll['id']}/{route}", token=poll["organizer_token"])

    def send(method: str, path: str, body: bytes | None = None) -> bytes:
        return server.send(method, path, body, token=poll["organizer_token"])

    def restore() -> None:
        answer = json.loads(send("POST", "polls/import/", content))
        while "progress" in answer:
            time.sleep(0.5)
            answer = server.api("GET", urlsplit(answer["url"]).path.removeprefix("/api/v1/"))
        poll.update(answer)

    def close() -> None:
        answer = call("POST", "close/")
        while "progress" in answer:
            time.sleep(0.5)
            answer = call("GET", "result/")

    def delete() -> None:
        send("DELETE", "group/")
        time.sleep(PURGE_SECONDS_A_RATING * members * items)

    export = call("GET", "export/")
    rows = default_rng(seed).integers(0, 6, (members, items)).tolist()
    for member, row in zip(export["members"], rows, strict=True):
        member["ratings"] = row
    content = json.dumps(export).encode()  # Now, or it would hold up the thread that votes.
    yield "Nothing", lambda: time.sleep(1)
    yield "Restoring it", restore
    if [member["ratings"] for member in call("GET", "export/")["members"]] != rows:
        raise Failed("The restored poll has other ratings.")
    yield "Closing it", close
    yield (
        "Its next round",
        lambda: send("POST", f"polls/{poll['id']}/next-round/", b'{"title": "Next"}'),
    )
    yield "Deleting both", delete


@contextmanager
def _voting(server: Server) -> Iterator[list[float]]:
    """Vote again and again in a small poll, and collect the seconds that each vote took."""
    poll = new_poll(server, members=1, items=2, k=1)
    path, token = f"polls/{poll['id']}/ballot/", poll["members"][0]["token"]
    waits: list[float] = []
    ended = threading.Event()

    def vote() -> None:
        while not waits or not ended.wait(PAUSE_SECONDS):
            ballot = {"ratings": {poll["items"][0]["id"]: len(waits) % 6}}
            start = time.perf_counter()
            server.api("PUT", path, ballot, token=token)
            waits.append(time.perf_counter() - start)

    with ThreadPoolExecutor(1) as pool:
        voter = pool.submit(vote)
        try:
            yield waits
        finally:
            ended.set()
        voter.result()
