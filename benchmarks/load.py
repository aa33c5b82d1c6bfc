"""The `load` part: a crowd rates, with no solve running and then beside a long one."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.random import default_rng

from benchmarks.ballots import uniform
from benchmarks.crowd import Run, new_poll, rate_at_once
from benchmarks.parts import Rows
from benchmarks.server import Failed, Server, fresh_database, serving

MEMBERS, ITEMS = 200, 30
#: The mean seconds before each tap.
PAUSES = (0.0, 2.0)
#: The members, items and picks of a leximin poll that no time limit is enough for.
LONG_SOLVE = (100, 200, 20)
SETTINGS = {"FAIRVOTE_TIME_LIMIT": "3600"}
TARGET = 2
WAIT_SECONDS = 120


def load(seed: int) -> Rows:
    """Raises `Failed` after the last row if there was any error or lost rating."""
    yield (
        *("Database", "Pause", "Solve", "Errors", "Lost", "Saves a second"),
        *("Median", "p95", "Longest", f"p95 against no solve (at most {TARGET}x)"),
    )
    runs = []
    for name, settings in _databases():
        with serving(**SETTINGS, **settings) as server:
            runs.append(rate_at_once(server, MEMBERS, 1, 0, seed))  # Warms the server up.
            calm = {}
            for pause in PAUSES:
                calm[pause] = run = rate_at_once(server, MEMBERS, ITEMS, pause, seed)
                runs.append(run)
                yield name, _pause(pause), "None", *_figures(run), ""
            solve = _start_long_solve(server, seed)
            for pause in PAUSES:
                with solving_throughout(server, solve):
                    run = rate_at_once(server, MEMBERS, ITEMS, pause, seed)
                runs.append(run)
                yield name, _pause(pause), "Running", *_figures(run), _ratio(run, calm[pause])
    problems = [f"{count} x {error}" for run in runs for error, count in run.errors.items()]
    problems += [f"{run.lost} x a saved rating was lost" for run in runs if run.lost]
    if problems:
        raise Failed("\n".join(problems))


def _databases() -> Iterator[tuple[str, dict[str, str]]]:
    yield "SQLite", {}
    if url := os.environ.get("DATABASE_URL"):
        with fresh_database(url) as (own, is_durable):
            yield "PostgreSQL" if is_durable else "PostgreSQL, NOT DURABLE", {"DATABASE_URL": own}


def _pause(seconds: float) -> str:
    return f"{seconds:g} s" if seconds else "None"


def _figures(run: Run) -> list[str]:
    if not run.seconds:
        raise Failed(f"No ballot could be opened. {', '.join(run.errors)}")
    times = (f"{1000 * each:,.0f} ms" for each in np.percentile(run.seconds, [50, 95, 100]))
    return [str(run.errors.total()), str(run.lost), f"{run.saves_a_second:,.0f}", *times]


def _ratio(run: Run, calm: Run) -> str:
    ratio = np.percentile(run.seconds, 95) / np.percentile(calm.seconds, 95)
    return f"{ratio:.2f}x" if ratio <= TARGET else f"{ratio:.2f}x, MISSED"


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
