"""Restate private goods as public goods, and public goods as public decisions.

Each reduction adds dummy members whose interests make every optimum of the new instance obey the
limits of the old one. The old members keep their rows, which come first.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from allocation.arrays import Ints
from allocation.errors import InputError, shown
from allocation.input_checks import MAX_GOODS, MAX_VALUE, check_size, good_numbers
from allocation.instances.decisions import Instance, PrivateGoods, PublicDecisions
from allocation.instances.public_goods import MAX_WEIGHT, PublicGoods
from allocation.rules.leximin_raw import LEXIMIN_RAW
from allocation.rules.nash import NASH

__all__ = ["Reduction", "private_to_public", "public_to_decisions"]


@dataclass(frozen=True)
class Reduction:
    instance: Instance
    #: The rule whose optimum is preserved. Solve `instance` under it.
    rule: str
    #: From a selection for `instance` to one for the original. An optimum leads to an optimum.
    back: Callable[[Iterable[int]], tuple[int, ...]]


def private_to_public(instance: PrivateGoods, rule: str) -> Reduction:
    """Restate private goods as public goods (Theorems 5 and 8).

    Two dummy members, one row of weight 2, value every copy of good j at 1. Trading a second copy
    of one good for a first copy of another serves two more members and at most one fewer, and both
    rules count the members served before all else.

    Args:
        instance: The goods to share out among n members.
        rule: "nash" or "leximin-raw", whose optimum is to be preserved.
    Returns:
        A reduction in which public good j n + i stands for giving good j to member i.
    """
    _check(instance, PrivateGoods, rule)
    members, goods = instance.values.shape
    check_size(members + goods, members * goods)
    dummies = np.eye(goods, dtype=np.int32).repeat(members, axis=1)
    values = np.vstack([instance.goods.values, dummies])
    public = PublicGoods(values, goods, weights=[1] * members + [2] * goods)
    return Reduction(public, rule, partial(_owners, members, goods))


def public_to_decisions(instance: PublicGoods, rule: str) -> Reduction:
    """Restate public goods as public decisions (Theorems 4 and 7).

    One dummy row wants goods picked and another wants them left out, and they balance at k.

    Args:
        instance: Goods limited by k alone, with a pick for each member and a good left over.
        rule: "nash" or "leximin-raw", whose optimum is to be preserved.
    Returns:
        A reduction in which each good is an issue: alternative 0 picks it, and 1 leaves it out.
    """
    _check(instance, PublicGoods, rule)
    goods, k = instance.values.shape[1], instance.k
    if k is None or instance.quotas or instance.include or instance.exclude:
        raise InputError("This reduction takes k alone: no budget, quotas, include or exclude.")
    if not instance.voters <= k < goods:
        raise InputError(
            f"k is {k}, but this reduction needs at least one pick for each of the "
            f"{instance.voters} members who value something, and fewer than the {goods} goods."
        )
    if 2 * goods > MAX_GOODS:
        raise InputError(f"This reduction takes {MAX_GOODS // 2:,} goods, and there are {goods:,}.")
    decisions = _RULES[rule](instance, k)
    return Reduction(decisions, rule, partial(_picked, decisions, k))


def _nash_decisions(instance: PublicGoods, k: int) -> PublicDecisions:
    """With a picks, the dummies multiply the product by (a^k (m - a)^(m - k))^T.

    That peaks at a = k, and T makes the peak steeper than anything the members could gain.
    """
    goods, highest = instance.values.shape[1], int(instance.favorites.max())
    copies = math.ceil(2 * goods * instance.voters * math.log(goods * highest))
    weights = [k * copies, (goods - k) * copies]
    if (members := sum(weights) + int(instance.weights.sum())) > MAX_WEIGHT:
        raise InputError(
            f"With its dummies this reduction has {members:,} members; the limit is {MAX_WEIGHT:,}."
        )
    return _in_or_out(instance.values, 1, 1, np.append(instance.weights, weights))


def _leximin_decisions(instance: PublicGoods, k: int) -> PublicDecisions:
    """With k picks both dummies have k (m - k), and with any other number one of them has less.

    The members' values are multiplied by that much, so nobody who is served is below the dummies.
    """
    left_out = instance.values.shape[1] - k
    if int(instance.favorites.max()) * k * left_out > MAX_VALUE:
        raise InputError(
            f"This reduction multiplies values by {k * left_out:,}, "
            f"which takes {instance.favorites.max():,} above the limit of {MAX_VALUE:,}."
        )
    weights = np.append(instance.weights, [1, 1])
    return _in_or_out(instance.values * (k * left_out), left_out, k, weights)


def _in_or_out(values: Ints, for_in: int, for_out: int, weights: Ints) -> PublicDecisions:
    tables = np.zeros((values.shape[1], len(weights), 2), np.int32)
    tables[:, :-2, 0], tables[:, -2, 0], tables[:, -1, 1] = values.T, for_in, for_out
    return PublicDecisions(list(tables), weights=weights)


def _owners(members: int, goods: int, selected: Iterable[int]) -> tuple[int, ...]:
    copies = good_numbers(selected, members * goods, "selected")
    if [copy // members for copy in copies] != list(range(goods)):
        raise InputError("selected must hold exactly one copy of each good, as every optimum does.")
    return tuple(copy % members for copy in copies)


def _picked(decisions: PublicDecisions, k: int, selected: Iterable[int]) -> tuple[int, ...]:
    picks = np.flatnonzero(decisions.to_goods(selected) == decisions.starts)
    if len(picks) != k:
        raise InputError(f"selected picks {len(picks)} goods, but every optimum picks {k}.")
    return tuple(picks.tolist())


def _check(instance: object, model: type, rule: str) -> None:
    if not isinstance(instance, model):
        raise InputError(f"instance must be a {model.__name__}, not a {type(instance).__name__}.")
    if not isinstance(rule, str) or rule not in _RULES:
        raise InputError(f"The reductions preserve {' and '.join(_RULES)}, and not {shown(rule)}.")


#: The rules whose optimum is preserved, each with its way from public goods to decisions.
_RULES = {NASH.name: _nash_decisions, LEXIMIN_RAW.name: _leximin_decisions}
