"""The list that `nash-ejr` starts from, so that even a stopped search keeps what is owed."""

from collections.abc import Collection

import numpy as np

from allocation.arrays import Mask
from allocation.instances.claims import Claims
from allocation.instances.feasible import FREE, IN
from allocation.instances.history import Promise
from allocation.instances.public_goods import PublicGoods
from allocation.rules.first_selection import fill_by_total
from allocation.rules.run import Run
from allocation.shares import round_robin_shares


def has_shares(goods: PublicGoods, selected: Collection[int]) -> bool:
    return bool((goods.utilities(selected) >= round_robin_shares(goods)).all())


def greedy_start(run: Run, claims: Claims, promise: Promise | None) -> tuple[int, ...]:
    """A list that keeps the promise, and nearly always the shares and the claims."""
    goods = run.goods

    def rank(selected: tuple[int, ...]) -> tuple[list[int], bool, int]:
        served = promise.served(selected).tolist() if promise else []
        return served, has_shares(goods, selected), claims.levels_met(selected)

    def serve(taken: Mask) -> Mask:
        return _serve_claims(goods, claims, _serve_urgent(goods, promise, taken))

    # Members take their turns first. If that fails, the promise and the claims come first.
    first = fill_by_total(goods, serve(run.taken))
    if rank(first) == (promise.needs.tolist() if promise else [], True, claims.k):
        return first
    second = fill_by_total(goods, _serve_shares(goods, serve(goods.state == IN)))
    return max(run.start, first, second, key=rank)


def _addable(goods: PublicGoods, taken: Mask) -> Mask:
    return goods.feasible.addable(taken) & (goods.state == FREE)


def _serve_urgent(goods: PublicGoods, promise: Promise | None, taken: Mask) -> Mask:
    """From the most urgent group on, add the good that most of its waiting members love."""
    taken = taken.copy()
    if promise is None:
        return taken
    is_served = promise.is_served(np.flatnonzero(taken).tolist())
    for group, need in zip(promise.groups, promise.needs, strict=True):
        while group @ is_served < need:
            gains = (group * ~is_served) @ promise.loves * _addable(goods, taken)
            if not gains.any():
                break
            taken[gains.argmax()] = True
            is_served |= promise.loves[:, gains.argmax()]
    return taken


def _serve_claims(goods: PublicGoods, claims: Claims, taken: Mask) -> Mask:
    """From the highest level down, add the good of the largest group whose claim is broken.

    Starting from nothing, this keeps every claim with at most k goods (Brill and Peters, 2023).
    """
    taken, held = taken.copy(), claims.held(np.flatnonzero(taken).tolist())
    is_waiting = np.ones(len(held), bool)
    support = claims.support(is_waiting[None])[0]
    level = int(support.max()) * claims.k // claims.voters
    while level and (addable := _addable(goods, taken)).any():
        if (done := is_waiting & (held >= level)).any():
            support -= claims.support(done[None])[0]
            is_waiting &= ~done
        good = (support * addable).argmax()
        if addable[good] and support[good] >= claims.group_size(level):
            taken[good] = True
            held += claims.loves[:, good]
        else:
            level -= 1
    return taken


def _serve_shares(goods: PublicGoods, taken: Mask) -> Mask:
    """Give the first member who is short of their share their best good, while there is room."""
    lack = round_robin_shares(goods) - goods.utilities(np.flatnonzero(taken).tolist())
    while lack.max() > 0 and (addable := _addable(goods, taken)).any():
        good = np.where(addable, goods.values[(lack > 0).argmax()], -1).argmax()
        taken[good] = True
        lack -= goods.values[:, good]
    return taken
