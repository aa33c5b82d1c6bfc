"""Use a bound's prices to prune nodes, and to fix single goods in or out."""

from dataclasses import dataclass

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.instances.feasible import FREE, Feasible


@dataclass(frozen=True)
class Certificate:
    """A proof that any better selection in a node must reach a total price.

    `total` is the price of each node's dearest selection, `slack` is by how much that exceeds the
    requirement, and `margins` is what forcing each good in or out costs (see `Feasible.margins`).
    """

    total: Floats
    slack: Floats
    margins: Floats

    @classmethod
    def of(
        cls, feasible: Feasible, states: Ints, prices: Floats, required: Floats
    ) -> "Certificate":
        """`required` is the total price that the free goods of each node must reach."""
        total, margins = feasible.margins(prices, states)
        return cls(total, total - required, margins)


def fix(states: Ints, certificate: Certificate) -> Mask:
    """Fix, in place, each good whose other state would cost more than the node's slack.

    Returns the nodes that may still hold a better selection.
    """
    slack, margins = certificate.slack[:, None], certificate.margins
    verdict = (margins > slack).astype(np.int8) - (margins < -slack)
    np.copyto(states, verdict, where=states == FREE)
    return certificate.slack >= 0
