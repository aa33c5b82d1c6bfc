"""The methods for few kinds of member and of good, against exhaustive search and the tree."""

import itertools
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.random import default_rng

from allocation import InputError, PrivateGoods, PublicGoods, Quota, arrays, audit, clock, solve
from allocation.search import methods
from benchmarks import ballots
from tests.allocation import models
from tests.allocation.oracle import EXACT_RULES, best_outcome, instances, scorer, selections

SPECIAL = list(methods.SPECIAL)


def solved_or_refused(instance, rule, method, seed=None):
    try:
        return solve(instance, rule, method=method, seed=seed)
    except InputError as error:
        if "the limit" not in str(error):
            raise
        return None


@pytest.fixture
def used(monkeypatch):
    """The special methods that were run, in order."""
    names = []
    for name, method in methods.SPECIAL.items():

        def prove(self, goal, name=name, prove=method.prove):
            names.append(name)
            prove(self, goal)

        monkeypatch.setattr(method, "prove", prove)
    return names


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(arrays, "BLOCK_CELLS", 1 << 10)


@pytest.mark.parametrize("method", SPECIAL)
@pytest.mark.slow
def test_no_k_goods_are_better(method, used):
    for seed, instance in enumerate(instances(1, 30, members=(1, 5), pins=0.3)):
        for rule in EXACT_RULES:
            if result := solved_or_refused(instance, rule, method, seed):
                score = scorer(instance, rule)
                assert result.optimal
                assert result.selected in set(selections(instance))
                assert score(result.utilities) == score(best_outcome(instance, rule))
    assert used.count(method) > 60


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("method", SPECIAL)
@pytest.mark.slow
def test_nothing_within_the_budget_is_better(method, used):
    for case in models.cases(models.budget, 2, 24):
        for rule in EXACT_RULES:
            if result := solved_or_refused(case.instance, rule, method):
                score = case.scorer(rule)
                assert result.optimal
                assert score(case.outcomes[result.selected]) == max(
                    map(score, case.outcomes.values())
                )
    assert used.count(method) > 30


@pytest.mark.parametrize("method", SPECIAL)
@pytest.mark.parametrize("rule", ["nash", "leximin-raw"])
@pytest.mark.slow
def test_larger_tables_agree_with_the_search(method, rule):
    """Costs are unit, small or large, so that each kind of axis is the one in the cells."""
    rng = default_rng(3)
    for dearest in (0, 3, 10**6) * 2:
        members, kinds = (3, 40) if method == "member-types" else (8, 4)
        of_kind = rng.integers(0, kinds, 40)
        values = ballots.uniform(rng, members, kinds)[:, of_kind]
        costs = rng.integers(0, dearest + 1, kinds)[of_kind]
        limit = {"costs": costs, "budget": int(costs.sum() // 3)} if dearest else {"k": 13}
        weights = rng.integers(1, 4, members)
        instance = PublicGoods(values, weights=weights, **limit)
        ours, theirs = (solve(instance, rule, method=each) for each in (method, "search"))
        score = scorer(PublicGoods(values.repeat(weights, axis=0), 1), rule)
        assert instance.feasible.allows(np.isin(range(40), ours.selected)[None])
        assert score(np.repeat(ours.utilities, weights)) == score(
            np.repeat(theirs.utilities, weights)
        )


@pytest.mark.parametrize("method", SPECIAL)
def test_a_pin_that_settles_every_utility_leaves_nothing_to_prove(method):
    result = solve(PublicGoods([[1, 0, 0]], 2, include=[0]), "nash", method=method)
    assert (result.selected, result.optimal) == ((0, 1), True)


@pytest.mark.parametrize("method", SPECIAL)
def test_serving_one_more_member_outweighs_any_product(method):
    instance = PublicGoods([[90, 1, 0], [0, 1, 0], [0, 0, 7]], costs=[2, 2, 2], budget=3)
    assert solve(instance, "nash", method=method).selected == (1,)


@pytest.mark.parametrize("method", SPECIAL)
@pytest.mark.parametrize("members", [3, 40])
def test_a_table_too_large_is_refused_before_it_is_built(method, members):
    instance = PublicGoods(default_rng(4).integers(0, 1000, (members, 200)), 50)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"kinds of (member|good) would take .* limit"):
            solve(instance, "nash", method=method)
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("method", SPECIAL)
def test_the_time_limit_and_cancelling_stop_a_method_midway(method, used, monkeypatch):
    monkeypatch.setattr(clock, "time", SimpleNamespace(perf_counter=itertools.count().__next__))
    instance = PublicGoods(ballots.opposed(default_rng(5), 3, 14), 6)
    for stop in ({"time_limit": 10}, {"progress": lambda now: now.seconds > 20}):
        result = solve(instance, "nash-rrs", method=method, **stop)
        assert used.pop() == method
        assert (result.stopped, result.optimal, len(result.selected)) == (True, False, 6)
        assert result.gap > 0
        assert all(member.meets_rrs for member in audit(instance, result.selected).members)


@pytest.mark.slow
def test_auto_hands_over_for_few_members_at_any_speed_of_the_clock(used, monkeypatch):
    instance = PublicGoods(ballots.opposed(default_rng(1), 3, 40), 13)
    result = solve(instance, "leximin")
    monkeypatch.setattr(clock, "time", SimpleNamespace(perf_counter=itertools.count().__next__))
    assert solve(instance, "leximin") == result
    score, searched = scorer(instance, "leximin"), solve(instance, "leximin", method="search")
    assert score(result.utilities) == score(searched.utilities)
    assert used == ["member-types"] * 2


def test_auto_hands_over_for_hundreds_of_goods_of_few_kinds(used):
    instance = PublicGoods(ballots.opposed(default_rng(0), 6, 3).repeat(200, axis=1), 200)
    ours, theirs = (solve(instance, "leximin-raw", method=each) for each in ("auto", "search"))
    assert sorted(ours.utilities) == sorted(theirs.utilities)
    assert used == ["good-types"]


def test_an_ordinary_solve_sizes_up_no_table(monkeypatch):
    monkeypatch.setattr(methods, "_Takeover", lambda _: pytest.fail("A table was considered."))
    assert solve(PublicGoods(ballots.club(default_rng(0), 12, 60), 12), "leximin").optimal


@pytest.mark.parametrize(
    ("instance", "rule", "method", "message"),
    [
        (PublicGoods([[1, 2]], 1), "nash", "dp", "no method 'dp'.*auto, search, member-types"),
        (PublicGoods([[1, 2]], 1), "greedy", "good-types", "greedy has none"),
        (PrivateGoods([[1, 2]]), "nash", "member-types", "solves public goods"),
        (PublicGoods([[1, 2]], 1, quotas=[Quota([0])]), "nash", "good-types", "without quotas"),
    ],
)
def test_a_method_that_does_not_apply_says_so(instance, rule, method, message):
    with pytest.raises(InputError, match=message):
        solve(instance, rule, method=method)
