"""The `pages` part: how the time and memory of a request grow with the poll."""

import multiprocessing
import os
import statistics
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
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


def pages(seed: int) -> Rows:
    large, small = (f"{members} x {items}" for members, items, _ in (LARGE, SMALL))
    yield (
        *(f"{large} against {small}", "Its data", "Time", "Peak memory"),
        *(f"At {small}", f"At {large}"),
    )
    yield from in_own_site(_measure, SMALL, LARGE, REPEATS, seed)


def _measure(small: Size, large: Size, repeats: int, seed: int) -> Rows:
    client = Client(headers={"Host": "localhost", "Accept-Encoding": "gzip"})
    for low, high in zip(_pages(small, seed), _pages(large, seed), strict=True):
        asks = [partial(request, client, page.path, page.form) for page in (low, high)]
        times, peaks = seconds_in_turn(asks, repeats), [_peak(ask) for ask in asks]
        data = high.data / low.data
        costs = (
            f"{s * 1000:,.1f} ms, {p / 1e6:,.2f} MB" for s, p in zip(times, peaks, strict=True)
        )
        growths = _growth(times[1] / times[0], data), _growth(peaks[1] / peaks[0], data)
        yield low.name, f"{data:,.0f}x", *growths, *costs


def _growth(ratio: float, data: float) -> str:
    return f"{ratio:.1f}x" if ratio <= data else f"{ratio:.1f}x, FASTER THAN THE DATA"


def in_own_site(measure: Callable[..., Rows], *arguments: object) -> Rows:
    """Measure on an empty database in a new process, since Django reads its settings only once."""
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
    ):
        yield from pool.submit(_set_up_and_measure, folder, partial(measure, *arguments)).result()


def _set_up_and_measure(folder: str, measure: Callable[[], Rows]) -> list[Sequence[str]]:
    for name in [name for name in os.environ if name.startswith(SETTINGS)]:
        del os.environ[name]
    os.environ.update(FAIRVOTE_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="fairvote.settings")
    django.setup()
    settings.QUICK_SECONDS = 600  # There is no worker to leave the solve to.
    call_command("migrate", verbosity=0)
    with closing(connection):
        return list(measure())


def _pages(size: Size, seed: int) -> Iterator[Page]:
    """The pages of one fully rated poll: first while it is open, and then once it is closed."""
    from fairvote.polls.operations import close_poll

    members, items, _ = size
    poll, ratings = made_up_poll(size), members * items
    rate_all(poll, tastes(default_rng(seed), members, items))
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


def made_up_poll(size: Size, **fields: Any) -> Any:
    # These modules can be imported only after Django is set up.
    from fairvote.polls.operations import PollDraft, create_poll

    members, items, k = size
    names, people = [f"Item {n}" for n in range(items)], [f"Member {n}" for n in range(members)]
    return create_poll(PollDraft(title="Made up", items=names, members=people, k=k, **fields))


def rate_all(poll: Any, table: Ints) -> None:
    from fairvote.polls.operations.files.bulk_ratings import store_ratings

    rows = dict(zip(poll.group.members.values_list("pk", flat=True), table.tolist(), strict=True))
    with transaction.atomic():
        store_ratings(poll.group, rows, [good.pk for good in poll.goods.all()], lambda count: None)
    poll.seats.update(finished=True)


def seconds_in_turn(works: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """The median processor time of each. They take turns, so that other load slows all alike."""
    turns = [[_seconds(work) for work in works] for _ in range(1 + repeats)]
    return list(map(statistics.median, zip(*turns[1:], strict=True)))  # The first only warms up.


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _peak(work: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def request(client: Client, path: str, form: dict[str, int] | None = None) -> None:
    response = client.post(path, form) if form else client.get(path)
    if response.status_code != 200:
        raise Failed(f"{path} answered {response.status_code}.")
