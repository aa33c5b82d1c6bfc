"""A simulated crowd for the load test: members rate at once, each as their own browser would."""

import gzip
import html
import json
import re
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from http.client import HTTPException
from http.cookies import SimpleCookie
from typing import Any
from urllib.parse import urlencode

from numpy.random import default_rng

from benchmarks.ballots import uniform
from benchmarks.server import Failed, Server

# A ballot's autosave gives up on a request after this long, and so does the crowd.
PATIENCE_SECONDS = 25


@dataclass(frozen=True)
class Tap:
    pause: float
    item: int
    rating: int


@dataclass
class Visit:
    """What happened to one member."""

    #: The item's id -> a rating that the server said it had saved.
    acknowledged: dict[int, int] = field(default_factory=dict)
    seconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Run:
    #: How long each save took, whether it worked or not.
    seconds: list[float]
    saves_a_second: float
    errors: Counter[str]
    lost: int


class Browser:
    def __init__(self, server: Server, ballot: str) -> None:
        self._connection = server.connect(PATIENCE_SECONDS)
        self._ballot = ballot
        self._origin = f"http://127.0.0.1:{server.port}"
        self._headers = {"Accept": "*/*", "Accept-Encoding": "gzip"}

    def open_ballot(self) -> None:
        """Learns from the page where and how to save, as htmx does."""
        page = self._send("GET", self._ballot)
        dock = re.search(r'<div [^>]*id="autosave"[^>]*>', page)
        if not dock:
            raise Failed("The ballot has no autosave")
        pairs = re.findall(r"""hx-([a-z]+)=(["'])(.*?)\2""", dock[0])
        hx = {name: html.unescape(value) for name, _, value in pairs}
        self._save_path, self._values = hx["post"], json.loads(hx["vals"])
        self._headers |= json.loads(hx["headers"]) | {
            "Content-Type": "application/x-www-form-urlencoded",
            "Origin": self._origin,
            "Referer": self._origin + self._ballot,
            "HX-Current-URL": self._origin + self._ballot,
            "HX-Request": "true",
            "HX-Target": hx["target"].removeprefix("#"),
            "HX-Trigger": "autosave",
        }

    def save(self, item: int, rating: int) -> None:
        form = urlencode({**self._values, str(item): rating})
        self._send("POST", self._save_path, form.encode())

    def close(self) -> None:
        self._connection.close()

    def _send(self, method: str, path: str, body: bytes | None = None) -> str:
        try:
            self._connection.request(method, path, body, self._headers)
            response = self._connection.getresponse()
            content = response.read()
        except (OSError, HTTPException) as error:
            self.close()  # The next request connects again.
            raise Failed(f"{method}: {type(error).__name__}") from error
        if response.status != 200:
            raise Failed(f"{method}: status {response.status}")
        if sent := response.headers.get_all("Set-Cookie"):
            cookies = SimpleCookie("\n".join(sent)).values()
            self._headers["Cookie"] = "; ".join(f"{each.key}={each.value}" for each in cookies)
        is_packed = response.getheader("Content-Encoding") == "gzip"
        return (gzip.decompress(content) if is_packed else content).decode()


def new_poll(server: Server, members: int, items: int, **settings: object) -> Any:
    names = {
        "items": [f"Item {n}" for n in range(items)],
        "members": [f"Member {n}" for n in range(members)],
    }
    return server.api("POST", "polls/", {"title": "Made up", **names, **settings})


def rate_at_once(server: Server, members: int, items: int, pause: float, seed: int) -> Run:
    """Have a crowd rate a new poll. Before each tap, a member waits 0.5 to 1.5 times `pause`."""
    poll, rng = new_poll(server, members, items, k=1), default_rng(seed)
    ids = [item["id"] for item in poll["items"]]
    pauses = (pause * rng.uniform(0.5, 1.5, (members, items))).tolist()
    ratings = uniform(rng, members, items).tolist()
    starts: list[float] = []
    all_loaded = threading.Barrier(members, lambda: starts.append(time.perf_counter()))

    def visit(row: int) -> Visit:
        taps = list(map(Tap, pauses[row], ids, ratings[row]))
        ballot = f"/member/{poll['members'][row]['token']}/{poll['id']}/"
        with closing(Browser(server, ballot)) as browser:
            return _visit(browser, taps, all_loaded)

    with ThreadPoolExecutor(members) as pool:
        visits = list(pool.map(visit, range(members)))
    elapsed = time.perf_counter() - starts[0]
    return Run(
        seconds=[took for each in visits for took in each.seconds],
        saves_a_second=sum(len(each.acknowledged) for each in visits) / elapsed,
        errors=Counter(error for each in visits for error in each.errors),
        lost=_count_lost(server, poll, visits),
    )


def _visit(browser: Browser, taps: list[Tap], all_loaded: threading.Barrier) -> Visit:
    visit = Visit()
    try:
        browser.open_ballot()
    except Failed as error:
        return Visit(errors=[str(error)])
    finally:
        all_loaded.wait()
    for tap in taps:
        time.sleep(tap.pause)
        start = time.perf_counter()
        try:
            browser.save(tap.item, tap.rating)
            visit.acknowledged[tap.item] = tap.rating
        except Failed as error:
            visit.errors.append(str(error))
        visit.seconds.append(time.perf_counter() - start)
    return visit


def _count_lost(server: Server, poll: Any, visits: list[Visit]) -> int:
    export = server.api("GET", f"polls/{poll['id']}/export/", token=poll["organizer_token"])
    ids = [item["id"] for item in export["items"]]
    stored = {m["id"]: dict(zip(ids, m["ratings"], strict=True)) for m in export["members"]}
    return sum(
        stored[member["id"]][item] != rating
        for member, visit in zip(poll["members"], visits, strict=True)
        for item, rating in visit.acknowledged.items()
    )
