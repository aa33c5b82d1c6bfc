"""Every optimum of a reduced instance leads back to an optimum, by exhaustive search of both."""

import math
from itertools import combinations, product

import numpy as np
import pytest
from numpy.random import default_rng

from allocation import InputError, PrivateGoods, PublicGoods, Quota, reductions, solve
from allocation.reductions import private_to_public, public_to_decisions
from tests.allocation.oracle import table

RULES = ["nash", "leximin-raw"]


def answers(instance):
    if isinstance(instance, PublicGoods):
        return combinations(range(instance.values.shape[1]), instance.k)
    return product(*map(range, instance.sizes))


def optima(instance, rule):
    """In whole numbers, with each row counted as often as its weight says."""

    def score(answer):
        got = instance.utilities(answer)
        if rule == "leximin-raw":
            return sorted(got.repeat(instance.weights).tolist())
        served = [(int(u), int(w)) for u, w in zip(got, instance.weights, strict=True) if u]
        return sum(w for _, w in served), math.prod(u**w for u, w in served)

    scores = {answer: score(answer) for answer in answers(instance)}
    top = max(scores.values())
    return {answer for answer in scores if scores[answer] == top}


def check(original, reduction):
    best = optima(original, reduction.rule)
    assert set(map(reduction.back, optima(reduction.instance, reduction.rule))) == best
    result = solve(reduction.instance, reduction.rule)
    assert result.optimal
    assert reduction.back(result.selected) in best


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.slow
def test_private_to_public_preserves_the_optima(rule):
    rng = default_rng(1)
    for _ in range(60):
        private = PrivateGoods(table(rng, rng.integers(1, 5), rng.integers(1, 5)))
        check(private, private_to_public(private, rule))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.slow
def test_public_to_decisions_preserves_the_optima(rule):
    rng = default_rng(2)
    for _ in range(60):
        weights = rng.integers(1, 3, rng.integers(1, 3)) if rng.integers(2) else [1, 1, 1]
        goods = rng.integers(sum(weights) + 1, 7)
        values = np.minimum(table(rng, len(weights), goods), rng.choice([1, 5, 1000]))
        public = PublicGoods(values, rng.integers(sum(weights), goods), weights=weights)
        check(public, public_to_decisions(public, rule))


def test_dummies_are_rows_with_weights():
    assert private_to_public(PrivateGoods([[1, 2]]), "nash").instance.weights.tolist() == [1, 2, 2]
    decisions = public_to_decisions(PublicGoods([[4, 5, 0], [2, 0, 4]], 2), "nash").instance
    # T = ceil(2 * 3 * 2 * ln(3 * 5)) = 33
    assert decisions.weights.tolist() == [1, 1, 66, 33]


@pytest.mark.parametrize(
    ("rule", "build"),
    [("nash", reductions._nash_decisions), ("leximin-raw", reductions._leximin_decisions)],
)
def test_with_fewer_picks_than_members_the_construction_would_pick_too_many(rule, build):
    decisions = build(PublicGoods([[1, 0, 0], [0, 1, 0]], 1), 1)
    assert optima(decisions, rule) == {(0, 0, 1)}


@pytest.mark.parametrize(
    ("instance", "rule", "message"),
    [
        (PublicGoods([[1, 0, 0], [0, 1, 0]], 1), "nash", "one pick for each of the 2 members"),
        (PublicGoods([[1, 2]], 2), "nash", "fewer than the 2 goods"),
        (PublicGoods([[1, 2]], 1), "leximin", "preserve nash and leximin-raw"),
        (PublicGoods([[1, 2]], 1, include=[0]), "nash", "k alone"),
        (PublicGoods([[1, 2]], 1, quotas=[Quota([0])]), "nash", "k alone"),
        (PublicGoods([[1, 2]], costs=[1, 1], budget=1), "nash", "k alone"),
        (PublicGoods([[10**9, 2, 0]], 1), "leximin-raw", "multiplies values by 2"),
        (PublicGoods(np.ones((9, 200)), 9), "nash", "With its dummies"),
        (PublicGoods(np.ones((1, 5001)), 1), "leximin-raw", "takes 5,000 goods"),
        (PrivateGoods([[1, 2]]), "nash", "must be a PublicGoods, not a PrivateGoods"),
    ],
)
def test_what_a_reduction_cannot_take_is_refused(instance, rule, message):
    with pytest.raises(InputError, match=message):
        public_to_decisions(instance, rule)


def test_a_selection_that_stands_for_none_is_not_carried_back():
    with pytest.raises(InputError, match="one copy of each good"):
        private_to_public(PrivateGoods([[1, 2], [3, 4]]), "nash").back([0, 1])
    with pytest.raises(InputError, match="picks 2 goods, but every optimum picks 1"):
        public_to_decisions(PublicGoods([[1, 2]], 1), "nash").back([0, 0])
