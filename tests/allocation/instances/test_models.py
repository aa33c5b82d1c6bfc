"""Budgets, quotas, decisions and private goods, against every feasible answer."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from allocation import (
    PrivateGoods,
    PublicDecisions,
    PublicGoods,
    Quota,
    QuotaConflict,
    Swap,
    audit,
    solve,
)
from allocation.rules import run
from allocation.search import methods, prove
from allocation.search.goals.floors import Floors
from allocation.search.heuristics import nearby
from tests.allocation import models
from tests.allocation.models import MODELS, cases, meets, random_quotas
from tests.allocation.oracle import EXACT_RULES, instances, scorer


def check_from_runner_up(case, rule, monkeypatch):
    score, ranked = case.scorer(rule), case.ranked(rule)
    top = score(case.outcomes[ranked[0]])
    start = next((each for each in ranked if score(case.outcomes[each]) < top), ranked[0])
    if isinstance(case.instance, PublicDecisions):
        start = tuple(case.instance.to_goods(start).tolist())
    monkeypatch.setattr(run, "fill_by_total", lambda *args: start)
    result = solve(case.instance, rule)
    assert result.optimal
    assert case.is_best(rule, result.selected)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_no_feasible_answer_is_better(model):
    for seed, case in enumerate(cases(model, 1, 15)):
        for rule in EXACT_RULES:
            result = solve(case.instance, rule, seed=seed)
            assert result.optimal
            assert list(result.utilities) == case.outcomes[result.selected]
            assert case.is_best(rule, result.selected)


@pytest.mark.usefixtures("leaves_only")
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_the_tree_never_prunes_the_optimum(model, monkeypatch):
    monkeypatch.setattr(prove, "FIRST_WORK", math.inf)
    for case in cases(model, 2, 15):
        for rule in EXACT_RULES:
            check_from_runner_up(case, rule, monkeypatch)


@pytest.mark.usefixtures("leaves_only")
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_searches_near_the_best_selection_do_not_disturb_the_proof(model, monkeypatch):
    for name, value in (("FIRST_WORK", 0), ("NEARBY_AFTER", 0), ("MAX_ENTRIES", 0)):
        monkeypatch.setattr(prove, name, value)
    monkeypatch.setattr(nearby, "FIRST_SIZE", 6)
    for case in cases(model, 10, 6):
        for rule in EXACT_RULES:
            check_from_runner_up(case, rule, monkeypatch)


@pytest.mark.parametrize("model", MODELS)
def test_highs_alone_finds_the_optimum(model, monkeypatch):
    def by_highs(kernel, goal, takeover=None):
        if isinstance(goal, Floors) or not prove._try_highs(kernel, goal, effort=10_000):
            gave_up.append(not isinstance(goal, Floors))
            prove.prove(kernel, goal)

    gave_up = []
    monkeypatch.setattr(methods, "prove", by_highs)
    for case in cases(model, 3, 10):
        if np.max(list(case.outcomes.values())) < 100:
            for rule in EXACT_RULES:
                check_from_runner_up(case, rule, monkeypatch)
    assert sum(gave_up) <= 2


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_the_audit_follows_the_definitions(model):
    for case in cases(model, 4, 30):
        answer = list(case.outcomes)[len(case.outcomes) // 2]
        if isinstance(case.instance, PublicDecisions):
            near = [o for o in case.outcomes if np.count_nonzero(np.subtract(o, answer)) <= 1]
        else:
            near = [other for other in case.outcomes if len(set(answer) - set(other)) <= 1]
        for i, member in enumerate(audit(case.instance, answer).members):
            assert member.utility == case.outcomes[answer][i]
            assert member.personal_best == max(u[i] for u in case.outcomes.values())
            assert member.prop == Fraction(member.personal_best, int(sum(case.is_voter)))
            assert member.rrs == case.shares[i]
            in_reach = max(case.outcomes[other][i] for other in near) >= member.prop
            assert member.meets_prop1 is (None if model is models.budget else in_reach)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_a_search_stopped_at_once_is_feasible_and_gives_the_shares(model):
    for case in cases(model, 5, 30):
        goods = case.instance.goods
        for rule, limit in ("nash-rrs", 0), ("leximin", 0), ("greedy", 0), ("greedy", None):
            utilities = case.outcomes[solve(case.instance, rule, time_limit=limit).selected]
            if model is not models.quotas and not goods.include and not goods.exclude:
                assert all(map(int.__ge__, utilities, map(int, case.shares)))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_auto_uses_shares_only_where_everyone_has_one(model):
    for case in cases(model, 6, 16):
        all_have = all(np.array(case.shares)[case.is_voter] > 0)
        wanted = "nash" if model is models.private else "nash-rrs" if all_have else "nash-smooth"
        result = solve(case.instance)
        assert ("nash-rrs" if result.shares_impossible else result.rule) == wanted


@pytest.mark.slow
def test_quotas_are_refused_exactly_when_they_conflict_and_the_conflict_is_minimal():
    rng, refused = np.random.default_rng(7), 0
    for _ in range(100):
        k, quotas = int(rng.integers(1, 8)), [*random_quotas(rng, 9), *random_quotas(rng, 9)]

        def possible(some, k=k):
            return any(meets(some, picks) for picks in combinations(range(9), k))

        try:
            PublicGoods([[1] * 9], k, quotas=quotas)
            named = None
        except QuotaConflict as conflict:
            named, refused = conflict.quotas, refused + 1
        assert possible(quotas) == (named is None)
        if named:
            assert not possible(named)
            assert all(possible(fewer) for fewer in combinations(named, len(named) - 1))
    assert 15 < refused < 95


def test_a_conflict_names_its_quotas_and_says_when_pins_cause_it():
    thrillers = Quota([0, 1, 2], at_most=1, name="thrillers")
    others = [Quota([3, 4], at_most=2), Quota([0, 1], at_least=2, name="series")]
    with pytest.raises(ValueError, match="No 3 picks hold at most 1 of thrillers, and also at le"):
        PublicGoods([[1] * 6], 3, quotas=[thrillers, *others])
    with pytest.raises(ValueError, match="with these pins and vetoes, hold at most 1 of thrillers"):
        PublicGoods([[1] * 6], 3, quotas=[thrillers], include=[0, 1])


def test_money_left_over_is_not_spent_on_what_nobody_values():
    for rule in [*EXACT_RULES, "greedy"]:
        assert solve(PublicGoods([[0, 3, 0]], costs=[1, 1, 0], budget=9), rule).selected == (1,)


def test_a_budget_is_exact_to_its_last_unit():
    costs = [5 * 10**13, 5 * 10**13 + 1, 5 * 10**13]
    assert solve(PublicGoods([[2, 3, 2]], costs=costs, budget=10**14)).selected == (0, 2)


def test_a_budget_that_buys_nothing_picks_nothing():
    result = solve(PublicGoods([[1, 2]], costs=[5, 6], budget=4))
    assert (result.selected, result.utilities, result.optimal) == ((), (0,), True)


def test_nash_for_private_goods_is_envy_free_up_to_one_good():
    rng = np.random.default_rng(8)
    for _ in range(40):
        instance = PrivateGoods(rng.integers(1, 9, (rng.integers(2, 5), rng.integers(2, 10))))
        assert all(member.meets_ef1 for member in audit(instance, solve(instance).selected).members)


def test_envy_and_the_change_that_shows_prop1_are_named():
    first, second = audit(PrivateGoods([[1, 1, 1], [1, 5, 3]]), [0, 0, 0]).members
    assert (first.envied, second.envied, second.meets_ef1) == ((), (0,), False)
    assert second.swap == Swap(drop=0, add=1, utility=5, issue=1)


@pytest.mark.parametrize("rule", EXACT_RULES)
@pytest.mark.slow
def test_a_weight_counts_as_so_many_identical_members(rule):
    rng = np.random.default_rng(9)
    for instance in instances(9, 20, members=(1, 4), goods=(5, 11)):
        weights = rng.integers(1, 4, len(instance.values))
        listed = PublicGoods(instance.values.repeat(weights, axis=0), instance.k)
        weighted = solve(PublicGoods(instance.values, instance.k, weights=weights), rule)
        score = scorer(listed, rule)
        assert score(listed.utilities(weighted.selected)) == score(solve(listed, rule).utilities)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: PublicGoods([[1]]), "either k, or costs and a budget"),
        (lambda: PublicGoods([[1]], 1, costs=[1], budget=1), "either k, or costs and a budget"),
        (lambda: PublicGoods([[1]], budget=1), "either k, or costs and a budget"),
        (lambda: PublicGoods([[1]], costs=[1, 2], budget=1), "costs must have 1 numbers, not 2"),
        (lambda: PublicGoods([[1]], costs=[-1], budget=1), r"costs\[0\] is -1"),
        (lambda: PublicGoods([[1]], costs=[1.5], budget=2), r"costs\[0\] must be a whole number"),
        (lambda: PublicGoods([[1]], costs=[1], budget=-1), "budget is -1"),
        (lambda: PublicGoods([[1]], costs=[3], budget=1, include=[0]), "2 more than the budget"),
        (lambda: PublicGoods([[1]], costs=[1], budget=1, quotas=[Quota([0])]), "go with k"),
        (lambda: PublicGoods([[1]], 1, quotas=[Quota([1])]), r"quotas\[0\] names good 1"),
        (lambda: PublicGoods([[1]], 1, quotas=[[0]]), r"quotas\[0\] must be a Quota"),
        (lambda: PublicGoods([[1]], 1, weights=[0]), r"weights\[0\] is 0"),
        (lambda: Quota([0], at_least=2, at_most=1), "contradicts itself"),
        (lambda: Quota([0], at_most=-1), "negative"),
        (lambda: PublicDecisions([]), "one table of values for each issue"),
        (lambda: PublicDecisions([[[1]], [[1], [2]]]), r"tables\[1\] has 2 rows"),
        (lambda: PublicDecisions([[[1]], [[-1]]]), r"tables\[1\]\[0\]\[0\] = -1"),
        (lambda: PrivateGoods(np.ones((30, 400))), "limited to 10,000 cells"),
        (lambda: audit(PrivateGoods([[1, 2]]), [0, 1]), r"selected\[1\] is 1"),
        (lambda: audit(PrivateGoods([[1, 2]]), [0]), "must have 2 numbers"),
        (lambda: solve([[1, 2]]), "must be a PublicGoods"),
    ],
)
def test_bad_input_says_what_is_wrong(build, message):
    with pytest.raises(ValueError, match=message):
        build()
