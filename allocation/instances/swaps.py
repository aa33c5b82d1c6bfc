"""The single change to a selection that helps a member most, by which Prop1 is judged."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from allocation.arrays import Ints
from allocation.instances.quotas import Quota


@dataclass(frozen=True)
class Swap:
    """Replacing the pick `drop` by the good `add` would give the member `utility`.

    For decisions, `drop` and `add` are alternatives of `issue`. For private goods, `issue` is the
    good, and `drop` and `add` are its old and its new owner.
    """

    drop: int
    add: int
    utility: int
    issue: int | None = None


#: Takes a member and their utility, and returns their best swap, or None if no swap helps.
SwapFinder = Callable[[int, int], Swap | None]


def swaps_of_one_pick(
    values: Ints, quotas: Sequence[Quota], picks: Sequence[int], drops: Ints, adds: Ints
) -> SwapFinder:
    """Find swaps of one of `drops` for one of `adds` that take no quota further from being met."""
    options = [(drops, adds)] if len(drops) and len(adds) else []
    if options and quotas:
        options = _allowed_pairs(values.shape[1], quotas, picks, drops, adds)

    def best_swap(member: int, utility: int) -> Swap | None:
        row, best = values[member], None
        for some_drops, some_adds in options:
            drop, add = some_drops[row[some_drops].argmin()], some_adds[row[some_adds].argmax()]
            after = utility + int(row[add]) - int(row[drop])
            if after > (best.utility if best else utility):
                best = Swap(int(drop), int(add), after)
        return best

    return best_swap


def _allowed_pairs(
    goods: int, quotas: Sequence[Quota], picks: Sequence[int], drops: Ints, adds: Ints
) -> list[tuple[Ints, Ints]]:
    """Group the picks by the quotas they lie in, each group with the goods that may swap in."""
    holds = np.array([np.isin(np.arange(goods), quota.goods) for quota in quotas])
    counts = holds[:, picks].sum(axis=1).tolist()
    pairs = list(zip(quotas, counts, strict=True))
    is_bare = np.array([count <= q.at_least for q, count in pairs])
    is_full = np.array([q.at_most is not None and count >= q.at_most for q, count in pairs])
    options = []
    for kind in np.unique(holds[:, drops], axis=1).T:
        refills = holds[is_bare & kind][:, adds].all(axis=0)
        fits = ~holds[is_full & ~kind][:, adds].any(axis=0)
        if (refills & fits).any():
            options.append((drops[(kind == holds[:, drops].T).all(axis=1)], adds[refills & fits]))
    return options
