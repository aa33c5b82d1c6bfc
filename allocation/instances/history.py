"""Earlier rounds: the standing that they leave, and the promise that follows from it.

The promise is that nobody sits through n picks in a row without one that they love, where n counts
those who have rated in any round. A member's slack is n less the picks that they have waited. A
list keeps the promise if afterwards, for every d, at most d members have a slack of d or less.
Then the next round can keep it too, by serving the most urgent members first.
"""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from allocation.arrays import Ints, Mask
from allocation.errors import InputError, shown
from allocation.input_checks import check_types
from allocation.instances.claims import loved_goods
from allocation.instances.public_goods import PublicGoods
from allocation.standing import Standing

#: Earlier rounds, oldest first, each as an instance and its picks; or the standing that they left.
History = Iterable[tuple[PublicGoods, Iterable[int]]] | Standing


def standing_after(history: History, start: Standing | None = None) -> Standing:
    """Work out each member's say and wait from earlier rounds.

    Args:
        history: Pairs of an instance and its picks, oldest first. A member keeps their row in
            every round, a row of zeros is an absence, and newcomers are further rows.
        start: The standing before these rounds, such as `Result.standing`.

    Returns:
        The standing, which `solve` accepts as its `history` in place of the rounds themselves.
    """
    check_types(start=(start, Standing | None))
    if isinstance(history, Standing):
        return history
    if not isinstance(history, Iterable):
        raise InputError(f"history must be a list of (instance, selected), not {shown(history)}.")
    standing = start or Standing()
    for number, entry in enumerate(history):
        instance, picks = _checked_round(entry, f"history[{number}]")
        check_rows(standing, instance, f"history[{number}]")
        counts = loved_goods(instance)[:, list(picks)].sum(axis=1).tolist()
        loved = [n if top else None for n, top in zip(counts, instance.favorites, strict=True)]
        standing = standing.after(loved, len(picks), instance.weights.tolist())
    return standing


def check_rows(standing: Standing, instance: PublicGoods, name: str) -> None:
    if (rows := len(instance.weights)) < len(standing.members):
        raise InputError(
            f"{name} has {rows} members, but an earlier round has {len(standing.members)}. "
            "A member keeps their row: give anyone who is absent a row of zeros."
        )


def _checked_round(entry: Any, name: str) -> tuple[PublicGoods, tuple[int, ...]]:
    if not isinstance(entry, tuple | list) or len(entry) != 2:
        raise InputError(f"{name} must be a pair of an instance and its selected goods.")
    instance, selected = entry
    if not isinstance(instance, PublicGoods) or instance.k is None:
        raise InputError(f"{name} must be a round that picked k public goods.")
    return instance, instance.picks_of(selected, f"The selection of {name}")


class Promise:
    """What the promise asks of this round: in each of some groups, so many get a loved pick.

    The groups run from the most urgent, and each holds the one before it.
    """

    def __init__(self, instance: PublicGoods, standing: Standing, loves: Mask) -> None:
        assert instance.k
        is_present = instance.favorites > 0
        is_known = is_present | np.array([member.rounds > 0 for member in standing.members])
        weights, waited = instance.weights * is_known, [m.waited for m in standing.members]
        #: The n of the promise.
        self.limit = int(weights.sum())
        slack = self.limit - np.array(waited) - instance.k * is_present  # If they get nothing.
        levels = np.unique(slack[is_known])
        groups = (slack <= levels[:, None]) * weights
        needs = np.minimum(groups.sum(axis=1) - levels.clip(0), groups @ is_present)
        groups = (groups * is_present)[needs > 0]
        rows = np.flatnonzero(groups.any(axis=0))
        #: Groups x members: each member's weight in each group. Only members of a group are listed.
        self.groups: Ints = groups[:, rows]
        self.loves: Mask = loves[rows]
        #: How many in each group must get a pick that they love.
        self.needs: Ints = needs[needs > 0]
        self._is_overdue = slack[rows] <= 0

    def is_served(self, selected: Collection[int]) -> Mask:
        return self.loves.take(np.array(list(selected), np.intp), axis=1).sum(axis=1) > 0  # type: ignore[no-any-return]

    def served(self, selected: Collection[int]) -> Ints:
        """How many in each group get a pick that they love, counted no further than its need."""
        return np.minimum(self.groups @ self.is_served(selected), self.needs)

    def is_kept(self, selected: Collection[int]) -> bool:
        return bool((self.served(selected) == self.needs).all())

    def overdue(self, selected: Collection[int]) -> int:
        """How many of this round's members have then sat through n picks without a loved one."""
        return int((self.groups[-1:] @ (self._is_overdue & ~self.is_served(selected))).sum())
