"""The `pages` part: how the time and memory of a request grow with the poll."""

import multiprocessing
import os
import statistics
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

import django
from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.test import Client
from numpy.random import default_rng

from allocation.arrays import Ints
from benchmarks.ballots import tastes
from benchmarks.parts import Rows
from benchmarks.server import SETTINGS, Failed

#: Members, items and picks.
Size = tuple[int, int, int]

SMALL, LARGE = (12, 60, 6), (120, 600, 60)
REPEATS = 15


@dataclass(frozen=True)
class Page:
    name: str
    #: How many ratings, items or members the page is made from.
    data: int
    path: str
    form: dict[str, int] | None = None


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak: int


def pages(seed: int) -> Rows:
    large, small = (f"{members} x {items}" for members, items, _ in (LARGE, SMALL))
    yield (
        *(f"{large} against {small}", "Its data", "Time", "Peak memory"),
        *(f"At {small}", f"At {large}"),
    )
    # Measure in a new process, since Django reads its settings only once.
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
    ):
        measured = pool.submit(_measure, folder, SMALL, LARGE, REPEATS, seed).result()
    for name, data, low, high in measured:
        yield (
            *(name, f"{data:,.0f}x"),
            _growth(high.seconds / low.seconds, data),
            _growth(high.peak / low.peak, data),
            *(f"{each.seconds * 1000:,.1f} ms, {each.peak / 1e6:,.2f} MB" for each in (low, high)),
        )


def _growth(ratio: float, data: float) -> str:
    return f"{ratio:.1f}x" if ratio <= data else f"{ratio:.1f}x, FASTER THAN THE DATA"


def _measure(
    folder: str, small: Size, large: Size, repeats: int, seed: int
) -> list[tuple[str, float, Cost, Cost]]:
    set_up_django(folder)
    client = Client(headers={"Host": "localhost", "Accept-Encoding": "gzip"})
    measured = []
    for low, high in zip(_pages(small, seed), _pages(large, seed), strict=True):
        # The sizes take turns, so that other load slows both alike. The first turn only warms up.
        turns = [(_seconds(client, low), _seconds(client, high)) for _ in range(1 + repeats)]
        quick, slow = map(statistics.median, zip(*turns[1:], strict=True))
        costs = Cost(quick, _peak(client, low)), Cost(slow, _peak(client, high))
        measured.append((low.name, high.data / low.data, *costs))
    connection.close()
    return measured


def set_up_django(folder: str) -> None:
    for name in [name for name in os.environ if name.startswith(SETTINGS)]:
        del os.environ[name]
    os.environ.update(FAIRVOTE_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="fairvote.settings")
    django.setup()
    settings.QUICK_SECONDS = 600  # There is no worker to leave the solve to.
    call_command("migrate", verbosity=0)


def _pages(size: Size, seed: int) -> Iterator[Page]:
    """The pages of one fully rated poll: first while it is open, and then once it is closed."""
    from fairvote.polls.operations import close_poll

    members, items, _ = size
    poll, ratings = _rated_poll(size, seed), members * items
    member = f"{poll.group.members.first().url}{poll.pk}/"
    yield Page("Ballot", items, member)
    yield Page("Saving one rating", items, f"{member}save/", {str(poll.goods.first().pk): 3})
    yield Page("Waiting page", members, f"{member}result/")
    yield Page("Organizer's page", ratings, poll.organizer_url)
    yield Page("Export, open", ratings, f"{poll.organizer_url}export/")
    if not close_poll(poll).is_ready:
        raise Failed("The poll has no result to show.")
    yield Page("Member's result", ratings, f"{member}result/")
    yield Page("Organizer's result", ratings, f"{poll.organizer_url}result/")
    yield Page("Export, closed", ratings, f"{poll.organizer_url}export/")


def _rated_poll(size: Size, seed: int) -> Any:
    # These modules can be imported only after Django is set up.
    from fairvote.polls.operations import PollDraft, create_poll

    members, items, k = size
    names, people = [f"Item {n}" for n in range(items)], [f"Member {n}" for n in range(members)]
    poll = create_poll(PollDraft(title="Made up", items=names, members=people, k=k))
    rate_all(poll, tastes(default_rng(seed), members, items))
    return poll


def rate_all(poll: Any, table: Ints) -> None:
    from fairvote.polls.operations.files.bulk_ratings import store_ratings

    rows = dict(zip(poll.group.members.values_list("pk", flat=True), table.tolist(), strict=True))
    with transaction.atomic():
        store_ratings(poll.group, rows, [good.pk for good in poll.goods.all()], lambda count: None)
    poll.seats.update(finished=True)


def _seconds(client: Client, page: Page) -> float:
    start = time.process_time()
    request(client, page)
    return time.process_time() - start


def _peak(client: Client, page: Page) -> int:
    tracemalloc.start()
    try:
        request(client, page)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def request(client: Client, page: Page) -> None:
    response = client.post(page.path, page.form) if page.form else client.get(page.path)
    if response.status_code != 200:
        raise Failed(f"{page.name} answered {response.status_code}.")
