"""No float proves what it cannot resolve: large values and costs that are close together."""

from itertools import combinations, product

import numpy as np
import pytest
from numpy.random import default_rng

from allocation import PrivateGoods, PublicGoods, Quota, solve
from allocation.clock import Clock
from allocation.highs import Program
from allocation.rules import RULES
from allocation.rules.run import Run
from allocation.search import prove
from allocation.search.exact import share_out
from allocation.search.tree import branch_and_bound
from benchmarks import ballots, textbook


def ranked(instance, rule):
    """Every selection with its exact score, best first."""
    goods, score = instance.values.shape[1], RULES[rule].scorer(instance).score
    every = np.array(list(product([False, True], repeat=goods)))
    picks = [tuple(np.flatnonzero(row).tolist()) for row in every[instance.feasible.allows(every)]]
    return sorted(((score(each), each) for each in picks), reverse=True)


def close_costs(rng):
    costs = rng.choice([1, 2, 5], 10) * 10**6 + rng.integers(-2, 3, 10)
    budget = 12 * 10**6 + int(rng.integers(-8, 3))
    return PublicGoods(rng.integers(1, 6, (4, 10)), costs=costs, budget=budget)


def close_values(rng):
    values = rng.integers(0, 2, (6, 10)) * (10**9 - rng.integers(0, 4, (6, 1)))
    values[:, 0] = values.max(axis=1).clip(1)
    quotas = [Quota(range(6), at_most=2), Quota(range(3, 9), at_least=2)]
    return PublicGoods(values, 4, quotas=quotas, weights=[90_909] * 6)


def from_the_runner_up(instance, rule):
    scores = ranked(instance, rule)
    best = scores[0][0]
    run = Run(instance, instance, range(len(instance.state)), Clock(), "search", turns=False)
    run.start = next((picks for score, picks in scores if score < best), scores[0][1])
    return run, RULES[rule].goal(run), best


@pytest.mark.parametrize(
    ("make", "rule"),
    [*product([close_costs], ["popular", "nash", "leximin-raw"]), (close_values, "popular")],
)
@pytest.mark.slow
def test_highs_alone_proves_nothing_false_on_large_close_numbers(make, rule):
    proofs = 0
    for seed in range(10):
        instance = make(default_rng(seed))
        run, goal, best = from_the_runner_up(instance, rule)
        if prove._try_highs(run.kernel, goal, 10_000):
            proofs += 1
            assert RULES[rule].scorer(instance).score(goal.selected) == best
    assert proofs > 0 if make is close_costs else proofs < 10


def test_highs_proves_nothing_with_a_row_that_is_too_fine_for_it():
    for factor, bound in (10**3, 1), (10**7, np.inf):
        program, both = Program(2, 100, Clock()), np.arange(2)
        program.make_whole(both)
        program.add_row(both, np.array([factor, factor + 1]), 0, 2 * factor)
        assert program.maximum(both, np.ones(2), 0, lambda solution: None) == bound


@pytest.mark.usefixtures("leaves_only")
@pytest.mark.parametrize("rule", ["nash", "nash-smooth"])
def test_products_of_large_values_are_told_apart_beyond_a_billionth(rule, monkeypatch):
    monkeypatch.setattr(branch_and_bound, "LIST_CELLS", 0)
    for seed in range(15):
        # Every good is worth the same in all, so the products differ by about 1e-17.
        moves = default_rng(seed).integers(-9, 10, (2, 9))
        instance = PublicGoods(10**8 + np.vstack([moves, -moves.sum(axis=0)]), 4)
        run, goal, best = from_the_runner_up(instance, rule)
        run.prove(goal)
        score = RULES[rule].scorer(instance).score
        assert score(goal.selected) == best == max(map(score, combinations(range(9), 4)))


@pytest.mark.parametrize("rule", ["nash", "nash-rrs", "nash-smooth"])
@pytest.mark.slow
def test_prices_for_a_share_out_never_rule_out_the_optimum(rule, monkeypatch):
    monkeypatch.setattr(share_out, "FEWEST_PAIRS", 0)
    proofs = []
    monkeypatch.setattr(
        prove,
        "prove_share_out",
        lambda *a: proofs.append(share_out.prove_share_out(*a)) or proofs[-1],
    )
    for seed in range(3, 10):
        instance = PrivateGoods(default_rng(seed).integers(0, 6, (3, 6)))
        score = RULES[rule].scorer(instance).score
        best = max(score(instance.to_goods(owners)) for owners in product(range(3), repeat=6))
        assert score(instance.to_goods(solve(instance, rule).selected)) == best
    assert sum(proofs) > 4


@pytest.mark.slow
def test_a_larger_share_out_agrees_with_the_textbook_program():
    instance = PrivateGoods(ballots.tastes(default_rng(1), 10, 30))
    result, score = solve(instance, "nash"), RULES["nash"].scorer(instance).score
    assert result.optimal
    assert score(instance.to_goods(result.selected)) == score(textbook.nash(instance, 600).selected)
