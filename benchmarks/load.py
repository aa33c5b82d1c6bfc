"""The `load` part: a crowd rates, alone, beside a long solve, or on another checkout in turn."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from operator import add
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import default_rng

from benchmarks.ballots import uniform
from benchmarks.crowd import Run, new_poll, rate_at_once
from benchmarks.parts import Rows
from benchmarks.server import THIS_CHECKOUT, Failed, Server, serving

MEMBERS, ITEMS = 200, 30
#: The mean seconds before each tap.
PAUSES = (0.0, 2.0)
#: The members, items and picks of a leximin poll that no time limit is enough for.
LONG_SOLVE = (100, 200, 20)
SETTINGS = {"FAIRVOTE_TIME_LIMIT": "3600"}
WAIT_SECONDS = 120
#: As many members as a poll can have, and the mean seconds between the taps of each.
FULL_ROOM, FULL_ROOM_PAUSE = 1000, 2.0
#: Beside another checkout: how many turns each has, and a member's taps in one turn.
TURNS, TAPS_A_TURN = 4, 10
FIGURES = ("Errors", "Lost", "Ratings a second", "Ratings a request", "Median", "p95", "Longest")


def load(seed: int) -> Rows:
    """Raises `Failed` after the last row if there was any error or lost rating."""
    yield "Database", "Members", "Pause", "Solve", *FIGURES, "p95 against no solve"
    runs = []
    for url in _databases():
        with serving(THIS_CHECKOUT, url, **SETTINGS) as server:
            runs.append(rate_at_once(server, MEMBERS, 1, 0, seed))  # Warms the server up.
            calm = {}
            for pause in PAUSES:
                calm[pause] = run = rate_at_once(server, MEMBERS, ITEMS, pause, seed)
                runs.append(run)
                yield *_crowd(server, MEMBERS, pause), "None", *_figures(run), ""
            runs.append(run := rate_at_once(server, FULL_ROOM, ITEMS, FULL_ROOM_PAUSE, seed))
            yield *_crowd(server, FULL_ROOM, FULL_ROOM_PAUSE), "None", *_figures(run), ""
            solve = _start_long_solve(server, seed)
            for pause in PAUSES:
                with solving_throughout(server, solve):
                    run = rate_at_once(server, MEMBERS, ITEMS, pause, seed)
                runs.append(run)
                ratio = np.percentile(run.seconds, 95) / np.percentile(calm[pause].seconds, 95)
                yield *_crowd(server, MEMBERS, pause), "Running", *_figures(run), f"{ratio:.2f}x"
    _check(runs)


def load_beside(checkout: Path, seed: int) -> Rows:
    """Compare this checkout with another. Only this one's errors and losses raise `Failed`.

    The two take short turns in the order ABBA, so that other work on the machine slows both alike.
    """
    if not (checkout / "manage.py").is_file():
        raise Failed(f"There is no manage.py in {checkout}.")
    yield "Database", "Members", "Pause", "Checkout", *FIGURES, "Processor time a rating", "Gain"
    own = []
    for url in _databases():
        with (
            serving(THIS_CHECKOUT, url, **SETTINGS) as this,
            serving(checkout, url, **SETTINGS) as other,
        ):
            for server in other, this:
                rate_at_once(server, MEMBERS, 1, 0, seed)  # Warms the server up.
            for members, pause, turns, taps in (
                (MEMBERS, 0.0, TURNS, TAPS_A_TURN),
                (FULL_ROOM, FULL_ROOM_PAUSE, 1, ITEMS),
            ):
                runs: dict[Server, list[Run]] = {other: [], this: []}
                for turn in range(turns):
                    for server in (this, other) if turn % 2 else (other, this):
                        runs[server].append(rate_at_once(server, members, ITEMS, pause, seed, taps))
                theirs, ours = reduce(add, runs[other]), reduce(add, runs[this])
                own.append(ours)
                crowd = _crowd(this, members, pause)
                yield *crowd, "Other", *_figures(theirs), _cpu(theirs), ""
                gain = ours.ratings_a_second / theirs.ratings_a_second
                yield *crowd, "This", *_figures(ours), _cpu(ours), f"{gain:.2f}x"
    _check(own)


def _check(runs: list[Run]) -> None:
    problems = [f"{count} x {error}" for run in runs for error, count in run.errors.items()]
    problems += [f"{run.lost} x a saved rating was lost" for run in runs if run.lost]
    if problems:
        raise Failed("\n".join(problems))


def _databases() -> list[str | None]:
    """None for SQLite, and the URL of a PostgreSQL if there is one."""
    return [None, url] if (url := os.environ.get("DATABASE_URL")) else [None]


def _crowd(server: Server, members: int, pause: float) -> tuple[str, str, str]:
    return server.database, f"{members:,}", f"{pause:g} s" if pause else "None"


def _figures(run: Run) -> list[str]:
    if not run.ratings:
        raise Failed(f"No rating could be saved. {', '.join(run.errors)}")
    rates = f"{run.ratings_a_second:,.0f}", f"{len(run.seconds) / run.requests:.1f}"
    times = (f"{1000 * each:,.0f} ms" for each in np.percentile(run.seconds, [50, 95, 100]))
    return [str(run.errors.total()), str(run.lost), *rates, *times]


def _cpu(run: Run) -> str:
    return f"{1000 * run.cpu_seconds / run.ratings:.2f} ms"


def _start_long_solve(server: Server, seed: int) -> Any:
    """Close another group's hard poll, and return it once its search has begun."""
    members, items, k = LONG_SOLVE
    poll = new_poll(server, members, items, k=k, rule="leximin")
    ids = [item["id"] for item in poll["items"]]
    table = uniform(default_rng(seed), members, items).tolist()
    for member, row in zip(poll["members"], table, strict=True):
        ballot = {"ratings": dict(zip(ids, row, strict=True))}
        server.api("PUT", f"polls/{poll['id']}/ballot/", ballot, token=member["token"])
    server.api("POST", f"polls/{poll['id']}/close/", token=poll["organizer_token"])
    for progress in _watch(server, poll):
        if progress["state"] == "running" and progress.get("seconds"):
            break
    return poll


@contextmanager
def solving_throughout(server: Server, poll: Any) -> Iterator[None]:
    """Fails unless one attempt was searching before the block, and went on until after it."""
    before = next(_watch(server, poll))
    start = time.monotonic()
    yield
    so_far = before.get("seconds") or 0
    needed = so_far + time.monotonic() - start
    for now in _watch(server, poll):
        is_same = before["state"] == now["state"] == "running"
        seconds = now.get("seconds") or 0
        if not (is_same and now["attempt"] == before["attempt"] and seconds >= so_far):
            raise Failed("The long solve was interrupted, so the load did not run beside it.")
        if seconds >= needed:
            return


def _watch(server: Server, poll: Any) -> Iterator[Any]:
    """Yield a solve's progress again and again. Raises `Failed` if it ends or time runs out."""
    end = time.monotonic() + WAIT_SECONDS
    while time.monotonic() < end:
        answer = server.api("GET", f"polls/{poll['id']}/result/", token=poll["organizer_token"])
        if not answer.get("progress"):
            raise Failed("The long solve ended, so the load did not run beside it.")
        yield answer["progress"]
        time.sleep(0.25)
    raise Failed(f"The long solve made no progress in {WAIT_SECONDS} s.")
