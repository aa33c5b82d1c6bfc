"""Each node's own table of values, cut down to its free goods."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from allocation.arrays import Floats, Ints, Mask
from allocation.search.core import Core
from allocation.search.feasible import FREE, ExactlyK


@dataclass(frozen=True)
class Window:
    """Deep in the tree few goods are free, and work on the rest would be wasted.

    Settled goods pad the windows of a batch to one width, and have the value 0 there.
    """

    #: Nodes x width: the core's column at each place.
    columns: Ints
    #: Nodes x width.
    states: Ints
    #: Nodes x rows x width.
    values: Floats
    feasible: ExactlyK

    @classmethod
    def of(cls, core: Core, states: Ints) -> "Window":
        columns, feasible = core.feasible.narrowed(states)
        states = states[np.arange(len(states))[:, None], columns]
        values = core.by_good.take(np.where(states == FREE, columns, -1), axis=0)
        return cls(columns, states, np.ascontiguousarray(values.swapaxes(1, 2)), feasible)

    def __getitem__(self, nodes: Mask) -> "Window":
        return Window(self.columns[nodes], self.states[nodes], self.values[nodes], self.feasible)

    def copy_back(self, narrow: NDArray[np.generic], wide: NDArray[np.generic]) -> None:
        """Write a nodes x width table into a nodes x goods one."""
        wide[np.arange(len(wide))[:, None], self.columns] = narrow
