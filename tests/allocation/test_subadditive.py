"""Valuations, `maximize` and AlgGreedy, against every subset."""

import math
from fractions import Fraction
from itertools import combinations

import pytest
from numpy.random import default_rng

from allocation import InputError, PublicGoods, audit
from allocation.subadditive import (
    Additive,
    BestOf,
    Capped,
    Coverage,
    Valuation,
    alg_greedy,
    maximize,
    maximizing,
)
from tests.allocation.oracle import instances


def subsets(goods, most=None):
    sizes = range((goods if most is None else most) + 1)
    return [frozenset(each) for size in sizes for each in combinations(range(goods), size)]


def best(valuation, size):
    return max(map(valuation.value, subsets(valuation.goods, size)))


class Listed(Valuation):
    """Any function of a set. Demand is found by trying every set."""

    def __init__(self, goods, function):
        self.goods, self.asked = goods, 0
        self.table = {each: function(each) for each in subsets(goods)}

    def value(self, bundle):
        return self.table[frozenset(bundle)]

    def demand(self, price):
        self.asked += 1
        return max(self.table, key=lambda each: self.table[each] - price * len(each))


def additive(rng, goods):
    return Additive(rng.integers(0, 9, goods))


def capped(rng, goods):
    return Capped(rng.integers(0, 9, goods), rng.integers(0, 25))


def coverage(rng, goods):
    topics = [rng.integers(0, 9, rng.integers(5)).tolist() for _ in range(goods)]
    return Coverage(topics, dict(enumerate(rng.integers(0, 9, 8))) if rng.integers(2) else None)


def best_of(rng, goods):
    return BestOf(rng.integers(0, 9, (3, goods)) * rng.integers(0, 2, (3, goods)))


def rounded_up(rng, goods):
    """Subadditive, but neither submodular nor the best of any sums."""
    inner, step = best_of(rng, goods), int(rng.integers(2, 12))
    return Listed(goods, lambda bundle: -(-inner.value(bundle) // step))


READY_MADE = [additive, capped, coverage, best_of]
KINDS = [*READY_MADE, rounded_up]


def test_each_valuation_follows_its_definition():
    topics = [["war", "love"], ["love"], ["sea"]]
    assert Additive([3, 4, 5]).value([0, 1]) == 7
    assert [Capped([3, 4, 5], 8).value(each) for each in ([0, 1], [1, 2])] == [7, 8]
    assert BestOf([[3, 0, 5], [0, 4, 0]]).value([0, 1]) == 4
    assert Coverage(topics).value([0, 1]) == 2
    assert Coverage(topics, {"war": 2, "love": 5}).value([0, 1, 2]) == 7


@pytest.mark.parametrize("make", KINDS)
def test_valuations_are_monotone_subadditive_and_submodular_where_they_say_so(make):
    rng = default_rng(1)
    for _ in range(10):
        v = (valuation := make(rng, 5)).value
        for a, b in combinations(subsets(5), 2):
            assert max(v(a), v(b)) <= v(a | b) <= v(a) + v(b) - valuation.submodular * v(a & b)


@pytest.mark.parametrize("make", READY_MADE)
def test_no_set_beats_the_demand(make):
    rng = default_rng(2)
    for _ in range(100):
        valuation, price = make(rng, 6), Fraction(int(rng.integers(0, 16)), int(rng.integers(1, 4)))
        sets = [valuation.demand(price), *subsets(6)]
        surpluses = [valuation.value(each) - price * len(each) for each in sets]
        assert surpluses[0] == max(surpluses)


@pytest.mark.parametrize("make", KINDS)
def test_maximize_reaches_half_of_the_best_bundle(make):
    rng = default_rng(3)
    for _ in range(60):
        valuation, size = make(rng, 8), int(rng.integers(0, 10))
        part = {additive: 1, capped: 1, coverage: 1 - 1 / math.e}.get(make, 0.5)
        bundle = maximize(valuation, size)
        assert len(set(bundle)) == len(bundle) <= size
        assert valuation.value(bundle) >= part * best(valuation, size)


@pytest.mark.parametrize("make", KINDS)
@pytest.mark.slow
def test_prices_alone_reach_half_with_at_most_one_question_for_each_good(make):
    rng = default_rng(4)
    for _ in range(60):
        valuation, size = Listed(7, make(rng, 7).value), int(rng.integers(1, 7))
        bundle = maximizing._by_prices(valuation, size)
        assert len(bundle) <= size
        assert 2 * valuation.value(bundle) >= best(valuation, size)
        assert valuation.asked <= 7


def test_maximize_is_not_lured_by_the_best_single_good():
    lure = BestOf([[11] + [0] * 9, [0] + [10] * 9])
    assert lure.value(maximize(lure, 5)) == 50


def test_alg_greedy_meets_its_bounds():
    rng = default_rng(5)
    for _ in range(120):
        members = [KINDS[kind](rng, 8) for kind in rng.integers(0, 5, rng.integers(1, 4))]
        voters = [each for each in members if each.value(range(8))]
        if not voters:
            continue
        n, k = len(voters), int(rng.integers(len(voters), 9))
        result = alg_greedy(members, k)
        assert (len(set(result.selected)), result.optimal) == (k, False)
        assert list(result.utilities) == [each.value(result.selected) for each in members]
        got, factor = [each.value(result.selected) for each in voters], 2 * (2 * n - 1)
        for voter, utility in zip(voters, got, strict=True):
            assert 2 * utility >= best(voter, k // n)
            assert factor * utility >= best(voter, k)
        most = max(math.prod(each.value(picks) for each in voters) for picks in subsets(8, k))
        assert math.prod(got) * factor**n >= most


def test_alg_greedy_gives_additive_members_their_whole_share_and_prop1():
    for instance in instances(6, 100):
        result = alg_greedy([Additive(row) for row in instance.values], instance.k)
        assert len(result.selected) == instance.k
        for member in audit(instance, result.selected).members:
            assert member.meets_rrs
            assert member.meets_prop1


def test_alg_greedy_can_miss_the_whole_round_robin_share():
    member = BestOf([[5, 0, 0, 0, 0], [0, 3, 3, 0, 0], [0, 0, 0, 4, 0]])
    hard = Listed(5, lambda bundle: max(member.value(bundle), 2 * len(bundle)))
    assert alg_greedy([hard], 2).utilities[0] < best(hard, 2)


def test_with_fewer_picks_than_members_the_list_is_filled_by_nash_gain():
    members = [Additive([9, 1, 0]), Additive([0, 1, 0]), Additive([0, 0, 9])]
    assert alg_greedy(members, 2).selected == (1, 2)


class Stubborn(Additive):
    submodular = False

    def demand(self, price):
        return [0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: alg_greedy([], 1), "one Valuation for each member"),
        (lambda: alg_greedy(PublicGoods([[1]], 1), 1), "one Valuation for each member"),
        (lambda: alg_greedy([[1, 2]], 1), r"valuations\[0\] must be a Valuation"),
        (lambda: alg_greedy([Additive([1]), Additive([1, 2])], 1), r"\[1\] has 2 goods"),
        (lambda: alg_greedy([Additive([1])], 2), "k is 2"),
        (lambda: alg_greedy([Additive([0])], 1), "Nobody values anything"),
        (lambda: maximize(Additive([]), 1), "has 0 goods"),
        (lambda: maximize(Additive([1]), -1), "size is -1"),
        (lambda: maximize(Listed(2, lambda bundle: 1), 1), "empty set at 1"),
        (lambda: maximize(Listed(2, lambda bundle: -len(bundle)), 1), "values start at 0"),
        (lambda: maximize(Listed(2, lambda bundle: len(bundle) / 2), 1), "whole number"),
        (lambda: maximize(Listed(4, lambda bundle: len(bundle) ** 3), 1), "not subadditive"),
        (lambda: maximize(Stubborn([0, 5, 5]), 1), "did not give a best set"),
        (lambda: Additive([1, -1]), r"values\[1\] is -1"),
        (lambda: Capped([1], -1), "cap is -1"),
        (lambda: BestOf([[1], [1, 2]]), r"rows\[1\] has 2 values"),
        (lambda: Coverage(["war"]), r"topics\[0\] must be a list"),
        (lambda: Coverage([["war"]], {"war": 0.5}), r"worth\['war'\] must be a whole number"),
    ],
)
def test_bad_input_says_what_is_wrong(call, message):
    with pytest.raises(InputError, match=message):
        call()
