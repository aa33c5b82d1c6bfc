"""Batches of nodes, and the stack on which they wait."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from allocation.arrays import Floats, Ints, Mask
from allocation.instances.feasible import FREE

STAKE_POWER = 6


@dataclass
class Nodes:
    """A batch of nodes, one in each row. A child's relaxations start where its parent's ended."""

    #: Nodes x goods: IN, FREE or OUT.
    states: Ints
    #: Nodes x goods: a fractional selection.
    x: Floats
    #: Nodes x goods: how much branching on each good should move the bound.
    stakes: Floats
    #: Nodes x rows: the shares of `bounds/coverage.py`. It has no columns if that is not used.
    shares: Floats
    #: Nodes x twice the rows: the weights of `bounds/needs.py`, or no columns if that is not used.
    weights: Floats

    @classmethod
    def joined(cls, parts: Sequence["Nodes"]) -> "Nodes":
        if len(parts) == 1:
            return parts[0]
        return cls(*map(np.concatenate, zip(*(part._tables for part in parts), strict=True)))

    def __len__(self) -> int:
        return len(self.states)

    def __getitem__(self, rows: Ints | Mask | slice) -> "Nodes":
        return Nodes(*(table[rows] for table in self._tables))

    def columns(self, goods: Mask) -> "Nodes":
        states, x, stakes = (table.compress(goods, axis=1) for table in self._tables[:3])
        return Nodes(states, x, stakes, self.shares, self.weights)

    def set_stakes(self, prices: Floats) -> None:
        """Give dear goods high stakes: they are far better to branch on than doubtful ones."""
        prices = prices * (self.states == FREE)
        relative = prices / (prices.max(axis=1)[:, None] + 1e-30)
        self.stakes = (relative**STAKE_POWER).astype(np.float32)

    def stake_on(self, rows: Ints, helps: Floats, prices: Floats) -> None:
        """In each of these rows where any good `helps`, stake on the dear ones among those."""
        worth, some = (prices / (prices.max() + 1e-30)) ** STAKE_POWER + 1e-9, helps.any(axis=1)
        self.stakes[rows[some]] = (helps * worth)[some]

    @property
    def nbytes(self) -> int:
        return sum(table.nbytes for table in self._tables)

    @property
    def _tables(self) -> tuple[NDArray[Any], ...]:
        return self.states, self.x, self.stakes, self.shares, self.weights


class Stack:
    """The nodes that wait. The newest leave first, so that the search goes depth first."""

    def __init__(self) -> None:
        self._batches: list[Nodes] = []
        self.nbytes = 0

    def __bool__(self) -> bool:
        return bool(self._batches)

    def push(self, nodes: Nodes) -> None:
        if len(nodes):
            self._batches.append(nodes)
            self.nbytes += nodes.nbytes

    def pop(self, count: int) -> Nodes:
        """The newest `count` nodes, or all if there are fewer."""
        parts: list[Nodes] = []
        while count and self._batches:
            nodes = self._batches.pop()
            self.nbytes -= nodes.nbytes
            if len(nodes) > count:
                # A copy, since a slice would keep the whole batch in memory.
                self.push(nodes[np.arange(len(nodes) - count)])
                nodes = nodes[-count:]
            parts.append(nodes)
            count -= len(nodes)
        return Nodes.joined(parts[::-1])
