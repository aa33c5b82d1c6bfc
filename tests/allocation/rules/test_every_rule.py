"""What holds for every rule in the list. A new rule is tried here without any change."""

import ast
from pathlib import Path
from typing import get_args

import pytest

import allocation
from allocation import PublicGoods, audit, solve
from allocation.checks import EJR
from allocation.explain import explain, why_not
from allocation.formats import is_allowed
from allocation.rules import RULES
from allocation.rules.base import OptimizingRule, Reason
from tests.allocation import toy_rule
from tests.allocation.oracle import (
    EXACT_RULES,
    best_outcome,
    instances,
    is_as_good,
    outcomes,
    selections,
    with_turns,
)


@pytest.fixture(params=[*RULES, toy_rule.SHOPPING.name])
def rule(request, monkeypatch):
    """Each rule, and one that needs a budget, which shows that such a rule is tried too."""
    toy_rule.register(monkeypatch)
    return RULES[request.param]


def taken_by(rule, instance):
    """The instance, or for a rule that needs it a budget that buys k goods at the same price."""
    if rule.suits("picks"):
        return instance
    pins = {"include": instance.include, "exclude": instance.exclude}
    return PublicGoods(instance.values, costs=[1] * len(instance.state), budget=instance.k, **pins)


def test_a_rule_finds_its_own_best_score(rule):
    for picking in instances(8, 20, pins=0.4):
        instance = taken_by(rule, picking)
        result = solve(instance, rule.name)
        used = RULES[result.rule]
        assert is_allowed(instance, result.selected)
        assert result.optimal == used.optimizes
        if used.optimizes:
            score = used.scorer(instance).score
            assert score(result.selected) == max(map(score, selections(picking)))


@pytest.mark.parametrize("name", [name for name, rule in RULES.items() if rule.guarantees])
def test_a_rule_keeps_its_guarantees(name):
    for picking in with_turns(9, 60):
        instance = taken_by(RULES[name], picking)
        checked = audit(instance, solve(instance, name).selected)
        assert [each.name for each in RULES[name].guarantees if not each.is_met(checked)] == []


@pytest.mark.parametrize(
    ("name", "promised"),
    [
        ("nash-ejr", {"RRS"}),
        ("nash", {"Prop1", "RRS / n", "Prop / (2n - 1)"}),
        ("nash-rrs", {"Prop1", "RRS", "Prop n / (2n - 1)"}),
        ("leximin", {"Prop1", "RRS", "Prop n / (2n - 1)"}),
        ("greedy", {"Prop1", "RRS"}),
    ],
)
def test_a_rule_is_held_to_what_the_manual_promises(name, promised):
    assert {each.name for each in RULES[name].guarantees} == promised


def test_a_guarantee_that_is_broken_is_noticed():
    checked = audit(PublicGoods([[9, 9, 9, 0, 0, 0, 0], [0, 0, 0, 1, 1, 1, 1]], 4), [3, 4, 5, 6])
    guarantees = {EJR, *(each for rule in RULES.values() for each in rule.guarantees)}
    assert [each.name for each in guarantees if each.is_met(checked)] == []


def test_a_rule_answers_why_not(rule):
    instance = taken_by(rule, PublicGoods([[9, 4, 0, 1], [0, 4, 9, 1], [8, 3, 8, 9]], 2))
    result = solve(instance, rule.name)
    good = min({0, 1, 2, 3} - set(result.selected))
    answer = why_not(instance, result, good)
    assert good in answer.alternative.added
    if RULES[result.rule].optimizes:
        assert (answer.verdict, answer.reason in get_args(Reason)) == ("worse", True)
    else:
        assert (answer.verdict, answer.reason) == (
            "unranked",
            rule.objection(instance, result, good).reason,
        )


def test_a_rule_without_a_goal_cannot_be_made():
    class Aimless(OptimizingRule):
        scorer, reason = type(RULES["nash"]).scorer, type(RULES["nash"]).reason

    with pytest.raises(TypeError, match="goal"):
        Aimless()


def test_no_code_compares_the_name_of_a_rule():
    names = RULES.keys() - {"auto"}  # The default `method` of a search has that name too.
    root = Path(allocation.__file__).parent.parent
    found = [
        f"{path}:{node.lineno}"
        for path in [*root.glob("allocation/**/*.py"), *root.glob("fairvote/**/*.py")]
        if any(f'"{name}"' in path.read_text("utf-8") for name in names)
        for comparison in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(comparison, ast.Compare | ast.MatchValue)
        for node in ast.walk(comparison)
        if isinstance(node, ast.Constant) and node.value in names
    ]
    assert found == []


def test_a_result_under_an_unknown_rule_is_explained_without_any_claim():
    instance = PublicGoods([[3, 1, 0], [0, 1, 3]], 1)
    explanation = explain(instance, allocation.Result("by-lot", (1,), (1, 1), optimal=False))
    assert not explanation.pareto_optimal
    assert "popular" in explanation.rules


@pytest.mark.parametrize("rule", EXACT_RULES)
@pytest.mark.slow
def test_no_feasible_selection_is_better_or_dominates(rule):
    for instance in instances(1, 80, pins=0.4):
        result = solve(instance, rule)
        assert result.optimal
        assert result.selected in set(selections(instance))
        assert list(result.utilities) == instance.values[:, result.selected].sum(axis=1).tolist()
        assert is_as_good(instance, rule, result.utilities, best_outcome(instance, rule))
        changes = outcomes(instance) - result.utilities
        assert not ((changes >= 0).all(axis=1) & (changes > 0).any(axis=1)).any()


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


def test_a_veto_on_all_that_is_liked_still_gives_a_selection():
    for rule in [*EXACT_RULES, "greedy"]:
        assert solve(PublicGoods([[1, 0, 0]], 2, exclude=[0]), rule).selected == (1, 2)


@pytest.mark.parametrize("rule", [*EXACT_RULES, "greedy"])
def test_the_seed_decides_ties_and_the_same_seed_decides_them_alike(rule):
    instance = PublicGoods([[1] * 5] * 2, 2, include=[3], exclude=[1])
    picks = [solve(instance, rule, seed=seed).selected for seed in range(20)]
    assert set(picks) == {(0, 3), (2, 3), (3, 4)}
    assert picks == [solve(instance, rule, seed=seed).selected for seed in range(20)]
