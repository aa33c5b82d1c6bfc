"""The `imports` part: how long another group's vote waits while the largest poll is worked on."""

import json
import os
import statistics
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, nullcontext
from typing import Any
from urllib.parse import urlsplit

from numpy.random import default_rng

from benchmarks.parts import Rows
from benchmarks.server import Failed, Server, fresh_database, serving

PAUSE_SECONDS = 0.05
# A deletion answers at once, and a worker then purges the rows.
PURGE_SECONDS_A_RATING = 1e-5


def imports(seed: int, members: int = 1000, items: int = 2000) -> Rows:
    yield f"{members:,} x {items:,}", "Takes", "Votes", "Median", "Longest", "Longest / idle median"
    url = os.environ.get("DATABASE_URL")
    with fresh_database(url) if url else nullcontext(("", True)) as (database, _durable):
        settings = {"FAIRVOTE_RATE_LIMITS": "off", "FAIRVOTE_TIME_LIMIT": "2"}
        with serving(**settings, **{"DATABASE_URL": database} if database else {}) as server:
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
    names = {"members": [f"M{n}" for n in range(members)], "items": [f"I{n}" for n in range(items)]}
    poll = server.api("POST", "polls/", {"title": "Large", "k": 10, **names})

    def call(method: str, route: str, body: object = None) -> Any:
        path = f"polls/{poll['id']}/{route}"
        return server.api(method, path, body, token=poll["organizer_token"])

    def send(method: str, route: str, body: bytes | None = None) -> bytes:
        token = poll["organizer_token"]
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        with closing(server.connect(timeout=600)) as connection:
            connection.request(method, f"/api/v1/{route}", body, headers)
            if (response := connection.getresponse()).status >= 300:
                raise Failed(f"{method} {route} answered {response.status}.")
            return response.read()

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
    draft = {"title": "Small", "k": 1, "items": ["A", "B"], "members": ["Ana"]}
    poll = server.api("POST", "polls/", draft)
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
