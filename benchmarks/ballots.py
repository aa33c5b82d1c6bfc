"""Seeded, made-up ballots. Each function returns a members x goods table."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from allocation.arrays import Ints

Ballots = Callable[[Generator, int, int], Ints]


def tastes(rng: Generator, members: int, goods: int) -> Ints:
    """Everything is rated 0-5: a good's quality, plus a match of three tastes, plus noise."""
    match = rng.normal(size=(members, 3)) @ rng.normal(size=(3, goods))
    noise = rng.normal(size=(members, goods))
    score = 2.5 + 0.8 * rng.normal(size=goods) + 0.6 * match + 0.7 * noise
    return np.clip(np.rint(score), 0, 5).astype(np.int64)


def club(rng: Generator, members: int, goods: int) -> Ints:
    """As `tastes`, but members rate only what they know. Fame and keenness both vary."""
    fame, keenness = rng.uniform(0.2, 0.8, goods), rng.uniform(0.3, 1.3, (members, 1))
    return tastes(rng, members, goods) * (rng.random((members, goods)) < fame * keenness)


def uniform(rng: Generator, members: int, goods: int) -> Ints:
    return rng.integers(0, 6, (members, goods))


def approvals(rng: Generator, members: int, goods: int) -> Ints:
    return (rng.random((members, goods)) < 0.25).astype(np.int64)


def nominations(rng: Generator, members: int, goods: int) -> Ints:
    """Each good is approved by one member and no other, so that nearly everything ties."""
    owners = rng.permutation(goods) % members
    return np.eye(members, dtype=np.int64)[:, owners]


def identical_items(rng: Generator, members: int, goods: int) -> Ints:
    kinds = max(2, goods // 5)
    return uniform(rng, members, kinds)[:, rng.integers(0, kinds, goods)]


def identical_members(rng: Generator, members: int, goods: int) -> Ints:
    kinds = max(2, members // 4)
    return uniform(rng, kinds, goods)[rng.integers(0, kinds, members)]


def opposed(rng: Generator, members: int, goods: int) -> Ints:
    """Each good's ten points are dealt out among the members, so one's gain is another's loss."""
    return rng.multinomial(10, np.full(members, 1 / members), goods).T


def all_equal(rng: Generator, members: int, goods: int) -> Ints:
    return np.full((members, goods), 3)


def divided(rng: Generator, members: int, goods: int) -> Ints:
    """Stars from a large, a middling and a small camp. Each rates its own goods 2 stars higher."""
    camps = rng.choice(3, members, p=[0.6, 0.25, 0.15])
    owners = rng.choice(3, goods, p=[0.45, 0.3, 0.25])
    stars: Ints = rng.integers(1, 4, (members, goods)) + 2 * (camps[:, None] == owners)
    return stars


def points(rng: Generator, members: int, goods: int) -> Ints:
    """Each member deals out 1,000 points, as on Spliddit. All agree roughly on what is precious."""
    worth = rng.lognormal(0, 1, goods) * rng.lognormal(0, 0.7, (members, goods))
    return rng.multinomial(1000, worth / worth.sum(axis=1, keepdims=True))


KINDS: dict[str, Ballots] = {
    "Dense 0-5, shared tastes": tastes,
    "Dense 0-5, at random": uniform,
    "Approvals, at random": approvals,
    "Own nominations only": nominations,
    "Identical items": identical_items,
    "Identical members": identical_members,
    "All equal": all_equal,
}
