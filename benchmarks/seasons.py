"""The `seasons` part: how a club that picks one book a month fares under each way of picking."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator, default_rng

from allocation import PublicGoods, solve
from allocation.arrays import Ints
from allocation.instances.claims import loved_goods
from benchmarks.ballots import tastes
from benchmarks.parts import Rows

SEASONS, ROUNDS, MEMBERS, BOOKS = 40, 24, 8, 6

History = list[tuple[PublicGoods, tuple[int, ...]]]
#: Takes a round, the rounds before it and a seed, and gives the pick.
Method = Callable[[PublicGoods, History, int], int]


def _rule(name: str, *, remembers: bool = False) -> Method:
    def pick(instance: PublicGoods, history: History, seed: int) -> int:
        return solve(instance, name, seed=seed, history=history if remembers else None).selected[0]

    return pick


def _take_turns(instance: PublicGoods, history: History, seed: int) -> int:
    """Members choose in a fixed order. Of their own favorites, they take the most popular."""
    own = instance.values[len(history) % MEMBERS]
    return int(np.where(own == own.max(), instance.values.sum(axis=0), -1).argmax())


METHODS = {
    "`nash-ejr` with its history": _rule("nash-ejr", remembers=True),
    "`auto`": _rule("auto"),
    "`popular`": _rule("popular"),
    "Plain turn-taking": _take_turns,
}


def _two_camps(rng: Generator) -> Ints:
    """The last three members love the last two books of each round, and the others the rest."""
    is_own = (np.arange(MEMBERS) >= MEMBERS - 3)[:, None] == (np.arange(BOOKS) >= BOOKS - 2)
    shape = (ROUNDS, MEMBERS, BOOKS)
    return np.where(is_own, rng.integers(4, 6, shape), rng.integers(0, 3, shape))


def _mixed(rng: Generator) -> Ints:
    return tastes(rng, MEMBERS, ROUNDS * BOOKS).reshape(MEMBERS, ROUNDS, BOOKS).swapaxes(0, 1)


def seasons(seed: int) -> Rows:
    yield "Club", "Method", "Rounds won by the three", "Mean", "Worst off", "Longest wait"
    for club, make in ("Five and three", _two_camps), ("Mixed tastes", _mixed):
        for name, method in METHODS.items():
            tables = (make(default_rng([seed, number])) for number in range(SEASONS))
            won, mean, worst, wait = np.array([_play(each, method) for each in tables]).T
            share = f"{won.mean():.0%}" if make is _two_camps else ""
            yield (
                club,
                name,
                share,
                f"{mean.mean():.2f}",
                f"{worst.mean():.2f}",
                f"{wait.max():.0f}",
            )


def _play(rounds: Ints, method: Method) -> tuple[float, float, float, int]:
    history: History = []
    for number, values in enumerate(rounds):
        instance = PublicGoods(values, 1)
        history.append((instance, (method(instance, history, number),)))
    picks = np.array([pick for _, (pick,) in history])
    got, best = rounds[np.arange(len(picks)), :, picks], rounds.max(axis=2)
    fared = (got / best.clip(1)).sum(axis=0) / (best > 0).sum(axis=0).clip(1)
    return float((picks >= BOOKS - 2).mean()), fared.mean(), fared.min(), max(_waits(history))


def _waits(history: History) -> Iterator[int]:
    """After each round, the longest that anyone has gone without a pick that they love."""
    waited = np.zeros(MEMBERS, int)
    for instance, (pick,) in history:
        waited = np.where(loved_goods(instance)[:, pick], 0, waited + (instance.favorites > 0))
        yield int(waited.max())
