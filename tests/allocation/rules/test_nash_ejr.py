"""`nash-ejr` and the checks for groups, against their definitions on every allowed selection."""

import math
from itertools import combinations, islice

import numpy as np
import pytest

from allocation import (
    InputError,
    PrivateGoods,
    PublicDecisions,
    PublicGoods,
    Quota,
    QuotaConflict,
    audit,
    check_core,
    solve,
)
from allocation.clock import Clock, Stopped
from allocation.explain import explain, why_not
from allocation.instances.claims import Claims
from allocation.rules import RULES, run
from allocation.search import prove
from allocation.search.exact.milp_claims import prove_represented, settle_claims
from allocation.search.goals import represented
from allocation.search.tree import branch_and_bound
from allocation.search.tree.kernel import Kernel
from allocation.solving import solve_under
from benchmarks.ballots import divided
from tests.allocation.groups import Definition
from tests.allocation.oracle import table

CHILD, PARENT = [5, 5, 5, 5, 4, 1, 0, 0], [2, 3, 2, 2, 2, 5, 4, 0]
FAMILY = PublicGoods([CHILD, CHILD, CHILD, PARENT], 4)


def cases(seed, *, pins=0.4, goods=(6, 11)):
    """Divided tastes on stars or sliders, and odd tables; some with pins, quotas or weights."""
    rng = np.random.default_rng(seed)
    while True:
        n, m = int(rng.integers(2, 9)), int(rng.integers(*goods))
        values = divided(rng, n, m) if rng.random() < 0.8 else table(rng, n, m)
        if values.max() <= 5 and rng.random() < 0.25:
            values = values * 20 - rng.integers(0, 20, values.shape) * (values > 0)
        order, limits = rng.permutation(m).tolist(), {}
        if rng.random() < pins:
            limits |= {"include": order[: rng.integers(3)], "exclude": order[m - rng.integers(3) :]}
        if rng.random() < pins:
            limits["quotas"] = [
                Quota(rng.choice(m, 4, replace=False).tolist(), **{side: int(rng.integers(1, 3))})
                for side in rng.choice(["at_least", "at_most"], rng.integers(1, 3))
            ]
        if rng.random() < 0.3:
            limits["weights"] = rng.integers(1, 4, n)
        try:
            yield PublicGoods(values, int(rng.integers(2, m - 3 + 1)), **limits)
        except QuotaConflict:
            continue


def binding(seed, **options):
    """Cases in which the best list without the claims breaks one."""
    for instance in cases(seed, **options):
        plain = solve_under(RULES["nash-ejr"].without_claims, instance, None, None)
        if not audit(instance, plain.selected).meets_ejr:
            yield instance


def check_optimum(instance, **options):
    rule, result = Definition(instance), solve(instance, "nash-ejr", **options)
    allowed = list(rule.allowed())
    *tier, best = max(map(rule.score, allowed))
    *ours, got = rule.score(result.selected)
    assert result.optimal
    assert result.selected in allowed
    assert ours == tier
    assert got * (10**9 + 1) >= best * 10**9
    assert (result.shares_impossible, result.groups_impossible) == (not tier[0], tier[1] < rule.k)
    return result


@pytest.mark.slow
def test_no_allowed_selection_is_better_under_pins_quotas_and_weights():
    crowded = (each for each in cases(11, pins=1) if each.turns and each.include)
    every = [*islice(cases(1), 60), *islice(crowded, 50)]
    results = [check_optimum(each, seed=i) for i, each in enumerate(every)]
    seen = {(result.shares_impossible, result.groups_impossible) for result in results}
    assert seen >= {(False, False), (False, True), (True, True)}


@pytest.fixture
def never_listed(monkeypatch):
    """Small cases are otherwise scored outright, which would leave bounds and cuts untried."""
    monkeypatch.setattr(branch_and_bound, "LIST_CELLS", 0)
    monkeypatch.setattr(represented, "LIST_CELLS", 0)


@pytest.mark.usefixtures("never_listed")
@pytest.mark.slow
def test_the_tree_alone_finds_the_optimum_where_claims_bind(monkeypatch):
    monkeypatch.setattr(prove, "FIRST_WORK", math.inf)
    add_cuts, added = represented.ClaimGuard.add_cuts, []
    monkeypatch.setattr(
        represented.ClaimGuard, "add_cuts", lambda *args: added.append(add_cuts(*args)) or added[-1]
    )
    # In the last of these, the search for the claims adds a cut in each of its rounds.
    for instance in islice(binding(2, goods=(9, 12)), 22, 38):
        check_optimum(instance)
    assert sum(added) > 6


@pytest.mark.slow
def test_every_cut_holds_for_every_selection_that_keeps_the_claims():
    rng, cuts = np.random.default_rng(3), 0
    for instance in islice(binding(3, pins=0), 10):
        rule, kernel = Definition(instance), Kernel.of(instance, Clock())
        guard = represented.ClaimGuard(Claims(instance), instance.k)
        for _ in range(5):
            guard.add_cuts(
                kernel,
                rng.dirichlet([0.3] * len(kernel.goods)).clip(0, 1 / instance.k) * instance.k,
            )
        fair = np.array(
            [kernel.picks(each) for each in rule.allowed() if rule.levels(each) == rule.k]
        )
        if found := guard.cuts(
            kernel, represented.Nash(kernel, (0,), Clock(), kernel.base).root(kernel)
        ):
            assert (fair @ found.factors.T >= found.least).all()
            cuts += np.count_nonzero(found.least)
    assert cuts > 30


@pytest.mark.slow
def test_highs_alone_finds_the_optimum_or_that_the_claims_cannot_be_kept(monkeypatch):
    used = set()

    def by_highs(kernel, goal):
        used.add(type(goal))
        method = settle_claims if isinstance(goal, represented.MeetClaims) else prove_represented
        assert method(kernel, goal, 10_000)

    monkeypatch.setattr(run, "prove", by_highs)
    for instance in islice((each for each in binding(4, pins=0.6) if each.values.max() <= 5), 12):
        check_optimum(instance)
    assert len(used) == 2


@pytest.mark.parametrize("method", ["member-types", "good-types"])
@pytest.mark.slow
def test_the_other_methods_give_the_same(method):
    small = (each for each in binding(5, pins=0) if each.values.max() <= 5 and len(each.values) < 5)
    for instance in islice(small, 3):
        check_optimum(instance, method=method)


def test_a_search_without_time_still_represents_every_group():
    for instance in islice(cases(6, pins=0, goods=(12, 40)), 80):
        result = solve(instance, "nash-ejr", time_limit=0)
        checked = audit(instance, result.selected)
        assert (result.stopped, result.optimal, len(result.selected)) == (True, False, instance.k)
        assert checked.meets_ejr
        assert all(member.meets_rrs for member in checked.members)


@pytest.mark.usefixtures("never_listed")
@pytest.mark.slow
def test_a_search_stopped_at_any_point_keeps_the_claims_and_states_a_true_gap(monkeypatch):
    for instance in list(islice(binding(7, pins=0), 4)):
        rule = Definition(instance)
        best = max(map(rule.score, rule.allowed()))[-1]
        for checks in range(0, 200, 9):
            left = iter(range(checks))

            def check(clock, left=left):
                if next(left, None) is None:
                    raise Stopped

            monkeypatch.setattr(Clock, "check", check)
            result = solve(instance, "nash-ejr")
            has_shares, levels, _, got = rule.score(result.selected)
            assert (has_shares, levels) == (True, rule.k)
            assert (best / got) ** (1 / rule.n) <= 1 + (result.gap or 0) + 1e-9


def test_progress_shows_only_lists_that_represent_every_group():
    seen = []
    solve(FAMILY, "nash-ejr", progress=lambda progress: seen.append(progress.selected))
    assert seen
    assert all(audit(FAMILY, selected).meets_ejr for selected in seen)


@pytest.mark.slow
def test_both_checks_follow_their_definitions_on_any_selection():
    rng, verdicts = np.random.default_rng(8), set()
    for instance in islice(cases(8), 120):
        rule = Definition(instance)
        picks = sorted(rng.choice(len(rule.goods), instance.k, replace=False).tolist())
        checked, core = audit(instance, picks), check_core(instance, picks)
        assert checked.meets_ejr == (rule.levels(picks) == rule.k)
        if claim := checked.broken_claim:
            assert (claim.level, claim.good in picks) == (rule.levels(picks) + 1, False)
            assert instance.weights[list(claim.members)].sum() * rule.k >= claim.level * rule.n
            assert all(checked.members[i].loved_picks < claim.level for i in claim.members)
        sets = (each for size in range(1, rule.k + 1) for each in combinations(rule.open, size))
        smallest = next((each for each in sets if rule.blocks(picks, each)), None)
        assert core.stable == (smallest is None)
        if smallest:
            assert rule.blocks(picks, core.goods)
            assert len(core.goods) == len(smallest)
        verdicts.add((checked.meets_ejr, core.stable))
    assert len(verdicts) == 4


def test_a_check_of_the_core_without_time_gives_no_verdict():
    assert check_core(FAMILY, [0, 1, 2, 3], time_limit=0).stable is None


def test_the_parent_gets_a_film_that_they_love_and_it_is_marked_as_owed():
    plain = solve(FAMILY)
    claim = audit(FAMILY, plain.selected).broken_claim
    assert (plain.selected, claim.good, claim.level, claim.members) == ((0, 1, 2, 3), 5, 1, (3,))
    result = solve(FAMILY, "nash-ejr")
    explanation = explain(FAMILY, result)
    assert {1, 5} < set(result.selected)
    assert (explanation.owed, explanation.counts.loved, explanation.core.stable) == ((5,), 4, True)
    assert (explanation.tied, explanation.tied_complete) == ((0, 2, 3), True)
    popular = explanation.rules["popular"]
    assert (popular.meets_ejr, popular.counts.loved, popular.core.stable) == (False, 3, True)


@pytest.mark.parametrize(("members", "wins"), [(5, True), (6, False)])
def test_rating_one_item_alone_wins_a_pick_only_in_a_small_group(members, wins):
    instance = PublicGoods([[5, 5, 5, 0]] * (members - 1) + [[0, 0, 0, 5]], 3)
    assert (3 in solve(instance, "nash-ejr").selected) is wins


def test_rating_a_sure_winner_low_saves_a_turn():
    others = [[5, 5, 5, 0]] * 2
    honest, tactical = (
        solve(PublicGoods([*others, [first, 3, 3, 4]], 3), "nash-ejr") for first in (5, 2)
    )
    assert honest.selected == (0, 1, 2)
    assert 3 in tactical.selected


def test_a_slider_counts_like_stars():
    for instance in islice((e for e in cases(9, pins=0) if (e.favorites == 5).all()), 20):
        sliders = PublicGoods(instance.values * 20, instance.k, weights=instance.weights)
        rule = Definition(instance)
        on_stars, on_sliders = (solve(each, "nash-ejr").selected for each in (instance, sliders))
        assert rule.score(on_stars) == rule.score(on_sliders)


def test_a_vetoed_good_sets_nobodys_top_and_is_nobodys_claim():
    instance = PublicGoods([[5, 5, 0, 0], [2, 2, 3, 9]], 2, exclude=[3])
    assert audit(instance, [0, 1]).broken_claim.good == 2
    assert 2 in solve(instance, "nash-ejr").selected


def test_a_pin_that_leaves_no_room_costs_the_highest_claim_and_not_the_parents():
    instance = PublicGoods(FAMILY.values, 4, include=[7])
    result = solve(instance, "nash-ejr")
    assert (result.optimal, result.groups_impossible, 5 in result.selected) == (True, True, True)
    assert audit(instance, result.selected).broken_claim.level == 3


def test_why_not_can_answer_that_a_group_would_lose_its_pick():
    instance = PublicGoods([[5, 0, 3]] * 2 + [[0, 5, 3]] * 2, 2)
    answer = why_not(instance, solve(instance, "nash-ejr"), 2)
    assert (answer.verdict, answer.reason, answer.alternative.meets_ejr) == (
        "worse",
        "group",
        False,
    )


@pytest.mark.usefixtures("no_other_rules")
@pytest.mark.slow
def test_explanations_agree_with_the_definition():
    owed = 0
    for instance in islice(binding(10), 10):
        rule, result = Definition(instance), solve(instance, "nash-ejr")
        scores = {picks: rule.score(picks) for picks in rule.allowed()}
        ours, explanation = scores[result.selected], explain(instance, result)
        best = [set(picks) for picks, score in scores.items() if score == ours]
        assert set(explanation.tied) == set.union(*best) - set.intersection(*best)
        assert (explanation.tie is None) == (len(best) == 1)
        for good in explanation.owed:
            assert rule.levels(set(result.selected) - {good}) < ours[1]
            assert any(
                good not in p and (s[0], *s[2:]) > (ours[0], *ours[2:]) for p, s in scores.items()
            )
            owed += 1
        for good in set().union(*scores) - set(result.selected):
            answer = why_not(instance, result, good).alternative
            other = tuple(sorted({*result.selected, *answer.added} - {*answer.dropped}))
            assert scores[other] == max(score for picks, score in scores.items() if good in picks)
    assert owed > 4


@pytest.mark.parametrize(
    "instance",
    [
        PublicGoods([[1, 2]], costs=[1, 1], budget=1),
        PrivateGoods([[1, 2], [2, 1]]),
        PublicDecisions([[[1, 2]]]),
    ],
    ids=["budget", "private", "decisions"],
)
def test_other_models_refuse_the_rule_and_the_core_and_have_no_verdict_on_groups(instance):
    with pytest.raises(InputError, match="nash-ejr needs a number of picks"):
        solve(instance, "nash-ejr")
    result = solve(instance)
    with pytest.raises(InputError, match="k public goods"):
        check_core(instance, result.selected)
    assert audit(instance, result.selected).meets_ejr is None
    assert "nash-ejr" not in explain(instance, result).rules
