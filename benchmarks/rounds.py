"""The `rounds` part: what a group's 100th round costs to close and to show, beside its 10th."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db import transaction
from django.test import Client
from numpy.random import default_rng

from benchmarks.ballots import tastes
from benchmarks.pages import Size, in_own_site, made_up_poll, rate_all, request, seconds_in_turn
from benchmarks.parts import Rows
from benchmarks.server import Failed

EARLY, LATE = 10, 100
SIZES: list[Size] = [(8, 6, 1), (100, 12, 2)]
REPEATS = 15
CLOSED_PAGES = {
    "Member's result": "{member}{poll}/result/",
    "Organizer's result": "{group}{poll}/result/",
    "Member's history": "{member}group/",
    "Organizer's history": "{group}",
}


def rounds(seed: int) -> Rows:
    yield "Members x items", "What", f"Round {EARLY}", f"Round {LATE}", "Ratio (at most 2x)"
    for size in SIZES:
        yield from in_own_site(_measure, size, (EARLY, LATE), REPEATS, seed)


def _measure(size: Size, ages: tuple[int, int], repeats: int, seed: int) -> Rows:
    from fairvote.polls.operations import close_poll

    client = Client(headers={"Host": "localhost"})
    polls = [_open_round(size, age, seed) for age in ages]

    def row(name: str, work: Callable[[Any], object]) -> tuple[str, ...]:
        early, late = seconds_in_turn([partial(work, poll) for poll in polls], repeats)
        times = f"{early * 1000:.1f} ms", f"{late * 1000:.1f} ms"
        return f"{size[0]} x {size[1]}", name, *times, f"{late / early:.2f}x"

    def show(path: str, poll: Any) -> None:
        links = {"member": poll.group.members.first().url, "group": poll.group.organizer_url}
        request(client, path.format(poll=poll.pk, **links))

    yield row("Ballot", partial(show, "{member}{poll}/"))
    yield row("Closing", _close_and_undo)
    for poll in polls:
        close_poll(poll)
    for name, path in CLOSED_PAGES.items():
        yield row(name, partial(show, path))


def _open_round(size: Size, number: int, seed: int) -> Any:
    """A group's round with this number, fully rated. Its ratings are the same for any number."""
    # These modules can be imported only after Django is set up.
    from fairvote.polls import operations as do

    members, items, _ = size
    poll = made_up_poll(size, rule="nash-ejr")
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
