"""Which goods each member loves, and the claims of groups who love the same good (EJR+).

A member loves a good that they value above 0 and at least four fifths of their top value. A group
has a claim of level l if at least l n / k members love one good. The claim is broken if that good
is left out and each of them has fewer than l picks that they love.

Reference: Brill and Peters, "Robust and Verifiable Proportionality Axioms for Multiwinner Voting"
(2023), applied to the loved goods.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from allocation.arrays import Ints, Mask, blocks
from allocation.instances.public_goods import PublicGoods


@dataclass(frozen=True)
class Claim:
    """These members all love the left-out `good`, and have under `level` loved picks each."""

    good: int
    level: int
    members: tuple[int, ...]


def top_values(instance: PublicGoods) -> Ints:
    """Each member's highest value for a good that is not vetoed."""
    if not instance.vetoed:
        return instance.favorites
    allowed = ~np.isin(np.arange(instance.values.shape[1]), instance.vetoed)
    return instance.values.max(axis=1, where=allowed, initial=0).astype(np.int64)  # type: ignore[no-any-return]


def loved_goods(instance: PublicGoods) -> Mask:
    """Members x goods: whether the member loves the good. Nobody loves a vetoed good."""
    least = np.maximum(-(-4 * top_values(instance) // 5), 1).astype(instance.values.dtype)
    loves: Mask = instance.values >= least[:, None]
    loves[:, list(instance.vetoed)] = False
    return loves


class Claims:
    """The claims in an instance that picks k goods."""

    def __init__(self, instance: PublicGoods) -> None:
        assert instance.k
        self.k, self.voters, self.weights = instance.k, instance.voters, instance.weights
        self.loves = loved_goods(instance)

    def group_size(self, level: Ints | int) -> Ints:
        """How many members it takes to have a claim of this level."""
        return np.negative(-level * self.voters // self.k)

    def held(self, selected: Collection[int]) -> Ints:
        """How many of these goods each member loves."""
        return self.loves.take(np.array(list(selected), np.intp), axis=1).sum(axis=1)  # type: ignore[no-any-return]

    def support(self, members: Mask) -> Ints:
        """For each row of the mask `members` and each good, how many of those members love it."""
        rows = np.flatnonzero(members.any(axis=0))
        weights = (members[:, rows] * self.weights[rows]).astype(np.float32)  # Exact below 2**24.
        total = np.zeros((len(members), self.loves.shape[1]), np.int64)
        for some in blocks(len(rows), self.loves.shape[1]):
            total += (weights[:, some] @ self.loves[rows[some]].astype(np.float32)).astype(np.int64)
        return total

    def broken(self, selected: Collection[int]) -> Claim | None:
        """The broken claim of the lowest level, and of those the one with the most members."""
        held = self.held(selected)
        # If a claim is broken, so is the one whose level is just above what its members hold.
        every = np.unique(held) + 1
        for levels in (every[some] for some in blocks(len(every), len(held))):
            support = self.support(held < levels[:, None])
            support[:, list(selected)] = 0
            for row in np.flatnonzero(support.max(axis=1) >= self.group_size(levels))[:1]:
                good, level = int(support[row].argmax()), int(levels[row])
                members = np.flatnonzero(self.loves[:, good] & (held < level))
                return Claim(good, level, tuple(members.tolist()))
        return None

    def levels_met(self, selected: Collection[int]) -> int:
        """The highest level up to which no claim is broken. It is k if none is."""
        claim = self.broken(selected)
        return claim.level - 1 if claim else self.k
