"""A simulated crowd for the load test: members rate at once, each as their own browser would."""

import gzip
import html
import json
import re
import threading
import time
from collections import Counter, deque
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
from fairvote.server.webserver import make_room_for_connections

# A ballot's autosave gives up on a request after this long, and so does the crowd.
PATIENCE_SECONDS = 25
# The crowd comes in through a door, and starts to rate when everyone has a ballot.
OPENING_AT_ONCE = 8


@dataclass(frozen=True)
class Tap:
    #: Seconds from the start, or None for as soon as the tap before it has been saved.
    due: float | None
    item: int
    rating: int


@dataclass
class Visit:
    """What happened to one member."""

    #: The item's id -> a rating that the server said it had saved.
    acknowledged: dict[int, int] = field(default_factory=dict)
    seconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    requests: int = 0


@dataclass(frozen=True)
class Run:
    #: The time from each tap to its answer, whether it was saved or not.
    seconds: list[float]
    ratings: int
    requests: int
    elapsed: float
    cpu_seconds: float
    errors: Counter[str]
    lost: int

    @property
    def ratings_a_second(self) -> float:
        return self.ratings / self.elapsed

    def __add__(self, other: "Run") -> "Run":
        return Run(**{name: own + getattr(other, name) for name, own in vars(self).items()})


class Browser:
    """Sends what static/js/autosave.js sends, in this version or in release 0.1.0."""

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
        # The script of release 0.1.0 neither times its taps nor asks who has answered.
        self._times_taps = "data-now=" in page
        self._headers |= json.loads(hx["headers"]) | {
            "Content-Type": "application/x-www-form-urlencoded",
            "Origin": self._origin,
            "Referer": self._origin + self._ballot,
            "HX-Current-URL": self._origin + self._ballot,
            "HX-Request": "true",
            "HX-Target": hx["target"].removeprefix("#"),
            "HX-Trigger": "autosave",
        }

    def save(self, taps: dict[Tap, float]) -> None:
        """Send taps in one request. Each comes with the time at which it was made."""
        form = self._values | {str(tap.item): tap.rating for tap in taps}
        if self._times_taps:
            form["tapped"] = " ".join(f"{tap.item}:{1000 * at:.0f}" for tap, at in taps.items())
        self._send("POST", self._save_path, urlencode(form).encode())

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
        if body and self._times_taps and not response.getheader("Fairvote-Time"):
            raise Failed(f"{method}: not acknowledged")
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


def rate_at_once(
    server: Server, members: int, items: int, pause: float, seed: int, taps: int | None = None
) -> Run:
    """Have a crowd rate all the items of a new poll, or the first `taps` of them.

    A member taps every 0.5 to 1.5 times `pause`, whether or not the last tap has been answered.
    With no pause, each tap follows the last one's answer, so every request holds one rating.
    """
    make_room_for_connections()
    poll, rng = new_poll(server, members, items, k=1), default_rng(seed)
    ids = [item["id"] for item in poll["items"]][:taps]
    dues = (pause * rng.uniform(0.5, 1.5, (members, items))).cumsum(axis=1).tolist()
    ratings = uniform(rng, members, items).tolist()
    start: dict[str, float] = {}
    door = threading.Semaphore(OPENING_AT_ONCE)
    all_loaded = threading.Barrier(
        members, lambda: start.update(cpu=server.cpu_seconds(), time=time.time())
    )

    def visit(row: int) -> Visit:
        own = deque(map(Tap, dues[row] if pause else [None] * items, ids, ratings[row]))
        ballot = f"/member/{poll['members'][row]['token']}/{poll['id']}/"
        with closing(Browser(server, ballot)) as browser:
            try:
                with door:
                    browser.open_ballot()
            except Failed as error:
                return Visit(errors=[str(error)])
            finally:
                all_loaded.wait()
            return _rate(browser, own, start["time"])

    with ThreadPoolExecutor(members) as pool:
        visits = list(pool.map(visit, range(members)))
        elapsed, cpu_seconds = time.time() - start["time"], server.cpu_seconds() - start["cpu"]
    return Run(
        seconds=[took for each in visits for took in each.seconds],
        ratings=sum(len(each.acknowledged) for each in visits),
        requests=sum(each.requests for each in visits),
        elapsed=elapsed,
        cpu_seconds=cpu_seconds,
        errors=Counter(error for each in visits for error in each.errors),
        lost=_count_lost(server, poll, visits),
    )


def _rate(browser: Browser, taps: deque[Tap], start: float) -> Visit:
    """One request is out at a time, and the taps made meanwhile go together in the next."""
    visit = Visit()
    while taps:
        first = taps.popleft()
        made = {first: time.time() if first.due is None else start + first.due}
        time.sleep(max(0, made[first] - time.time()))
        while taps and (due := taps[0].due) is not None and start + due <= time.time():
            made[taps.popleft()] = start + due
        try:
            browser.save(made)
            visit.acknowledged |= {tap.item: tap.rating for tap in made}
        except Failed as error:
            visit.errors.append(str(error))
        visit.requests += 1
        visit.seconds += [time.time() - at for at in made.values()]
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
