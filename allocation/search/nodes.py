"""Batches of nodes, and the stack on which they wait."""

from dataclasses import dataclass

import numpy as np

from allocation.arrays import Floats, Ints, Mask


@dataclass
class Nodes:
    """One node a row. A child starts its relaxation from where its parent's ended."""

    #: Nodes x goods: IN, FREE or OUT.
    states: Ints
    #: Nodes x goods: a fractional selection.
    x: Floats
    #: Nodes x whatever the objective keeps: its prices on members.
    duals: Floats

    def __len__(self) -> int:
        return len(self.states)

    def __getitem__(self, rows: Ints | Mask | slice) -> "Nodes":
        return Nodes(self.states[rows], self.x[rows], self.duals[rows])

    @property
    def nbytes(self) -> int:
        return self.states.nbytes + self.x.nbytes + self.duals.nbytes


class Stack:
    """Last in, first out, so that the search goes depth first from one batch to the next."""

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
        parts.reverse()
        return Nodes(
            np.concatenate([part.states for part in parts]),
            np.concatenate([part.x for part in parts]),
            np.concatenate([part.duals for part in parts]),
        )
