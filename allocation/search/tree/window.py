"""A window is a node's own table of values, cut down to its free goods."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from allocation.arrays import Floats, Ints, Mask
from allocation.clock import Clock
from allocation.instances.feasible import FREE, Feasible
from allocation.search.tree.kernel import Kernel


@dataclass(frozen=True)
class Window:
    """The windows of a batch. Deep in the tree few goods are free, and only those need work.

    Settled goods pad the windows of a batch to one width, and have the value 0 there.
    """

    #: Nodes x width: the kernel's column at each place.
    columns: Ints
    #: Nodes x width.
    states: Ints
    #: Nodes x rows x width.
    values: Floats
    feasible: Feasible

    @classmethod
    def of(cls, kernel: Kernel, states: Ints, clock: Clock) -> "Window":
        columns, feasible = kernel.feasible.narrowed(states)
        states = states[np.arange(len(states))[:, None], columns]
        free = (states == FREE).astype(kernel.values.dtype)[:, None, :]
        values = np.empty((len(states), len(kernel.weights), states.shape[1]), kernel.values.dtype)
        for rows in clock.blocks(len(kernel.weights), states.size):
            gathered = kernel.values[rows].take(columns, axis=1).swapaxes(0, 1)
            np.multiply(gathered, free, out=values[:, rows])
        return cls(columns, states, values, feasible)

    def reach(self, clock: Clock) -> tuple[Floats, Floats]:
        """Nodes x rows: the most that free goods can add for each row, and the best one of them."""
        most, favorite = np.empty((2, *self.values.shape[:2]))
        for rows in clock.blocks(self.values.shape[1], self.states.size):
            some = self.values[:, rows]
            most[:, rows] = self.feasible.reach(some, self.states)
            favorite[:, rows] = some.max(axis=2)
        return most, favorite

    def __getitem__(self, nodes: Mask) -> "Window":
        return Window(self.columns[nodes], self.states[nodes], self.values[nodes], self.feasible)

    def copy_back(self, narrow: NDArray[np.generic], wide: NDArray[np.generic]) -> None:
        """Write a nodes x width table into a nodes x goods one."""
        wide[np.arange(len(wide))[:, None], self.columns] = narrow
