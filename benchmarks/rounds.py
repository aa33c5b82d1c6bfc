"""The `rounds` part: what a group's 100th round costs to close and to show, beside its 10th."""

import multiprocessing
import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

from django.db import connection, transaction
from django.test import Client
from numpy.random import default_rng

from benchmarks.ballots import tastes
from benchmarks.pages import Page, rate_all, request, set_up_django
from benchmarks.parts import Rows
from benchmarks.server import Failed

EARLY, LATE = 10, 100
#: Members, items and picks.
SIZES = [(8, 6, 1), (100, 12, 2)]
REPEATS = 15
CLOSED_PAGES = {
    "Member's result": "{member}{poll}/result/",
    "Organizer's result": "{group}{poll}/result/",
    "Member's history": "{member}group/",
    "Organizer's history": "{group}",
}


def rounds(seed: int) -> Rows:
    yield "Members x items", "What", f"Round {EARLY}", f"Round {LATE}", "Ratio (at most 2x)"
    # Measure in a new process, since Django reads its settings only once.
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
    ):
        measured = pool.submit(_measure, folder, SIZES, (EARLY, LATE), REPEATS, seed).result()
    for size, name, early, late in measured:
        yield size, name, f"{early * 1000:.1f} ms", f"{late * 1000:.1f} ms", f"{late / early:.2f}x"


def _measure(
    folder: str, sizes: list[tuple[int, int, int]], ages: tuple[int, int], repeats: int, seed: int
) -> list[tuple[str, str, float, float]]:
    set_up_django(folder)
    from fairvote.polls.operations import close_poll

    client, measured = Client(headers={"Host": "localhost"}), []

    def compare(name: str, work: Callable[[Any], object], polls: list[Any], size: str) -> None:
        # The two take turns, so that other load slows both alike. The first turn only warms up.
        turns = [[_seconds(partial(work, poll)) for poll in polls] for _ in range(1 + repeats)]
        early, late = map(statistics.median, zip(*turns[1:], strict=True))
        measured.append((size, name, early, late))

    def show(path: str, poll: Any) -> None:
        links = {"member": poll.group.members.first().url, "group": poll.group.organizer_url}
        request(client, Page(path, 0, path.format(poll=poll.pk, **links)))

    for size in sizes:
        polls = [_open_round(size, age, seed) for age in ages]
        measure = partial(compare, polls=polls, size=f"{size[0]} x {size[1]}")
        measure("Ballot", partial(show, "{member}{poll}/"))
        measure("Closing", _close_and_undo)
        for poll in polls:
            close_poll(poll)
        for name, path in CLOSED_PAGES.items():
            measure(name, partial(show, path))
    connection.close()
    return measured


def _open_round(size: tuple[int, int, int], number: int, seed: int) -> Any:
    """A group's round with this number, fully rated. Its ratings are the same for any number."""
    # These modules can be imported only after Django is set up.
    from fairvote.polls import operations as do

    members, items, k = size
    names, people = [f"Item {n}" for n in range(items)], [f"Member {n}" for n in range(members)]
    draft = do.PollDraft(title="Made up", items=names, members=people, k=k, rule="nash-ejr")
    poll = do.create_poll(draft)
    for left in reversed(range(number)):
        values = tastes(default_rng([seed, left]), members, items)
        if left:  # A tenth of the members miss each earlier round.
            values[1:][default_rng([seed, left]).random(members - 1) < 0.1] = 0
        rate_all(poll, values)
        if left:
            do.close_poll(poll)
            again = do.RoundDraft(title="Next", keep=do.Keep.ALL, carry_ratings=False)
            poll = do.start_next_round(poll, again)
    return poll


def _close_and_undo(poll: Any) -> None:
    from fairvote.polls.operations import close_poll

    with transaction.atomic():
        if "history" not in (close_poll(poll).report or {}):
            raise Failed("The round was not solved with its history.")
        transaction.set_rollback(True)


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start
