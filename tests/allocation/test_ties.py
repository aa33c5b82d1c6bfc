"""The seed alone decides between equally good selections."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from numpy.random import default_rng

from allocation import PrivateGoods, PublicDecisions, PublicGoods, Quota, solve, tie_breaking
from allocation.rules import RULES, rules_for
from allocation.search import prove
from allocation.tie_breaking import shuffled_order

TIED = {
    "private": PrivateGoods([[5, 1], [5, 1]]),
    "decisions": PublicDecisions([[[1, 5], [5, 1]]]),
    "picks": PublicGoods([[1, 5], [5, 1]], 1),
    "budget": PublicGoods([[1, 5], [5, 1]], costs=[3, 3], budget=5),
    "quotas": PublicGoods([[1, 5], [5, 1]], 1, quotas=[Quota([0, 1], at_most=1)]),
}


@pytest.mark.parametrize(
    ("kind", "rule"),
    [(kind, name) for kind in TIED for name, r in rules_for(kind).items() if not r.is_automatic],
)
def test_the_first_member_wins_about_half_of_the_ties(kind, rule):
    firsts = sum(solve(TIED[kind], rule, seed=seed).utilities[0] >= 5 for seed in range(24))
    assert 6 <= firsts <= 18


@pytest.mark.parametrize("rule", ["nash", "leximin", "greedy"])
def test_the_best_item_of_a_share_out_too_large_to_list_goes_to_anyone(rule, monkeypatch):
    monkeypatch.setattr(tie_breaking, "MAX_LISTED", 0)
    instance = PrivateGoods([[5, 1, 1, 1]] * 3)
    owners = Counter(solve(instance, rule, seed=seed).selected[0] for seed in range(24))
    assert min(owners[member] for member in range(3)) >= 4


def earliest_best(instance, rule, seed):
    score = RULES[rule].scorer(instance).score
    order = shuffled_order(instance.values.shape[1], seed)
    return tuple(sorted(max(combinations(order, instance.k), key=score)))


@pytest.mark.parametrize("rule", [r.name for r in rules_for("picks").values() if r.optimizes])
@pytest.mark.parametrize("is_listed", [True, False], ids=["listed", "solved again"])
def test_neither_the_members_order_nor_the_search_decides(rule, is_listed, monkeypatch):
    if not is_listed:
        monkeypatch.setattr(tie_breaking, "MAX_LISTED", 0)
    for seed in range(6):
        rng = default_rng(seed)
        values = rng.integers(0, 2, (5, 8)) | np.eye(5, 8, dtype=int)
        expected = earliest_best(PublicGoods(values, 3), rule, seed)
        monkeypatch.setattr(prove, "FIRST_WORK", 0 if seed % 2 else np.inf)
        for method in "search", "auto" if rule == "nash-ejr" else "member-types":
            instance = PublicGoods(rng.permutation(values), 3)
            assert solve(instance, rule, seed=seed, method=method).selected == expected
