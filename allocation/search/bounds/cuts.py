"""Linear limits that every wanted selection obeys, brought into a bound by multipliers.

A cut says a x >= b. For any multiplier m >= 0, adding m (a x - b) to the objective lowers no
wanted selection's score, so the bound stays valid. Each node inherits its parent's multipliers, and
raises those of the cuts that its fractional selection misses (the method of multipliers).
"""

from dataclasses import dataclass

import numpy as np

from allocation.arrays import Floats


@dataclass(frozen=True)
class Cuts:
    #: Cuts x goods, and one least total for each cut.
    factors: Floats
    least: Floats
    #: Nodes x cuts: the multipliers that the nodes came with.
    inherited: Floats
    #: How much a multiplier rises for each unit by which its cut is missed.
    stiffness: float

    def multipliers(self, x: Floats) -> Floats:
        return np.maximum(self.inherited + self.stiffness * (self.least - x @ self.factors.T), 0)
