"""Each rule against every k-set, and the guarantees that docs/users/rules.md gives for it."""

from fractions import Fraction

import numpy as np
import pytest

from allocation import PublicGoods, audit, solve
from tests.allocation.oracle import (
    EXACT_RULES,
    best_outcome,
    instances,
    is_as_good,
    outcomes,
    selections,
    table,
)


def with_turns(seed, count=150):
    """At least as many picks as members, and few enough that the shares are hard to meet."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        members = int(rng.integers(2, 5))
        yield PublicGoods(table(rng, members, 10), int(rng.integers(members, 2 * members + 1)))


def voters_under(rule, seed):
    for instance in with_turns(seed):
        checked = audit(instance, solve(instance, rule).selected)
        yield from ((member, checked.voters) for member in checked.members)


@pytest.mark.parametrize("rule", EXACT_RULES)
def test_no_feasible_selection_is_better(rule):
    for instance in instances(1, 150, pins=0.4):
        result = solve(instance, rule)
        assert result.optimal
        assert result.selected in set(selections(instance))
        assert list(result.utilities) == instance.values[:, result.selected].sum(axis=1).tolist()
        assert is_as_good(instance, rule, result.utilities, best_outcome(instance, rule))


@pytest.mark.parametrize("rule", EXACT_RULES)
def test_the_result_is_pareto_optimal(rule):
    for instance in instances(2, 80):
        changes = outcomes(instance) - solve(instance, rule).utilities
        assert not ((changes >= 0).all(axis=1) & (changes > 0).any(axis=1)).any()


def test_nash_gives_prop1_and_a_part_of_each_share():
    for member, n in voters_under("nash", 3):
        assert member.meets_prop1
        assert member.utility >= Fraction(member.rrs, n)
        assert member.utility >= member.prop / (2 * n - 1)


@pytest.mark.parametrize("rule", ["nash-rrs", "leximin"])
def test_round_robin_shares_prop1_and_over_half_of_prop(rule):
    for member, n in voters_under(rule, 4):
        assert member.meets_rrs
        assert member.meets_prop1
        assert member.utility >= member.prop * n / (2 * n - 1)


def test_greedy_gives_round_robin_shares_and_prop1():
    for member, _ in voters_under("greedy", 5):
        assert member.meets_rrs
        assert member.meets_prop1


def test_greedy_fills_the_list_and_claims_no_optimum():
    for instance in instances(6, 100, pins=0.5):
        result = solve(instance, "greedy")
        assert result.selected in set(selections(instance))
        assert not result.optimal
        assert not result.stopped


def test_greedy_fills_by_nash_gain_and_not_by_totals():
    values = [[5, 5, 0], [5, 5, 0], [0, 0, 1]]
    assert solve(PublicGoods(values, 2), "greedy").selected == (0, 2)


@pytest.mark.parametrize(
    ("values", "rule", "selected", "short"),
    [
        ([[4, 5, 0], [2, 0, 4]], "nash", (0, 2), True),
        ([[4, 5, 0], [2, 0, 4]], "nash-rrs", (1, 2), False),
        ([[1, 3, 1], [1, 0, 1]], "leximin-raw", (0, 2), True),
        ([[0, 0, 1], [2, 2, 0]], "popular", (0, 1), True),
    ],
)
def test_which_rules_can_miss_the_first_members_share(values, rule, selected, short):
    instance = PublicGoods(values, 2)
    assert solve(instance, rule).selected == selected
    assert audit(instance, selected).members[0].meets_rrs is not short


def test_one_member_forces_an_item_under_nash_but_not_under_nash_smooth():
    instance = PublicGoods([[5, 1]] * 11 + [[0, 1]], 1)
    assert solve(instance, "nash").selected == (1,)
    assert solve(instance, "nash-smooth").selected == (0,)


@pytest.mark.parametrize(("k", "rule"), [(1, "nash-smooth"), (2, "nash-rrs")])
def test_auto_counts_only_the_members_who_value_something(k, rule):
    assert solve(PublicGoods([[1, 2, 0], [0, 0, 0], [3, 0, 1]], k)).rule == rule


def test_nash_rrs_falls_back_only_where_pins_make_the_shares_impossible():
    seen = set()
    for instance in instances(7, 200, members=(2, 5), goods=(6, 11), pins=1):
        shares = [member.rrs for member in audit(instance, []).members]
        possible = (outcomes(instance) >= shares).all(axis=1).any()
        result = solve(instance, "nash-rrs")
        assert result.rule == ("nash-rrs" if possible else "nash")
        assert result.shares_impossible == (not possible)
        seen.add(result.rule)
    assert seen == {"nash", "nash-rrs"}


def test_shares_are_found_where_taking_turns_leaves_no_room_for_a_pin():
    values = [[0, 3, 0, 3, 0], [0, 0, 3, 3, 0]]
    result = solve(PublicGoods(values, 2, include=[0]), "nash-rrs")
    assert (result.rule, result.selected) == ("nash-rrs", (0, 3))


def test_a_veto_on_all_that_is_liked_still_gives_a_selection():
    for rule in [*EXACT_RULES, "greedy"]:
        assert solve(PublicGoods([[1, 0, 0]], 2, exclude=[0]), rule).selected == (1, 2)


def test_products_that_floats_cannot_tell_apart_are_compared_exactly():
    big = 10**9 - 1
    assert solve(PublicGoods([[big - 1, big], [big + 1, big]], 1), "nash").selected == (1,)


def test_levels_that_floats_cannot_tell_apart_are_compared_exactly():
    big = 10**9
    values = [[big, big - 1, 0], [big - 2, big - 1, 0]]
    # Good 0 leaves the second member at 1 - 1/(big - 1), and good 1 the first at 1 - 1/big.
    assert solve(PublicGoods(values, 1), "leximin").selected == (1,)


@pytest.mark.parametrize("rule", [*EXACT_RULES, "greedy"])
def test_the_seed_decides_ties_and_the_same_seed_decides_them_alike(rule):
    instance = PublicGoods([[1] * 5] * 2, 2, include=[3], exclude=[1])
    picks = [solve(instance, rule, seed=seed).selected for seed in range(20)]
    assert set(picks) == {(0, 3), (2, 3), (3, 4)}
    assert picks == [solve(instance, rule, seed=seed).selected for seed in range(20)]
