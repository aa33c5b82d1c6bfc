"""`nash-ejr` after earlier rounds: the say, the promise, and the optimum under both."""

import math
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

from allocation import InputError, PrivateGoods, PublicGoods, solve, standing_after
from allocation.clock import Clock, Stopped
from allocation.explain import explain, why_not
from allocation.instances.claims import Claims, loved_goods
from allocation.instances.history import Promise
from allocation.rules import rules_for, run
from allocation.search import prove
from allocation.search.bounds.promise import PromiseGuard
from allocation.search.exact.milp_claims import prove_represented, settle_claims
from allocation.search.goals import represented
from allocation.search.tree.kernel import Kernel
from tests.allocation.groups import OverRounds
from tests.allocation.rules.test_nash_ejr import cases, never_listed  # noqa: F401

CLUB = PublicGoods([[5, 1]] * 5 + [[1, 5]] * 3, 1)
THRILLER, POETRY = (CLUB, [0]), (CLUB, [1])


def lonely(rng, n, m):
    """Each member loves a good or two of their own, and all quite like the last few."""
    values = rng.integers(0, 3, (n, m))
    values[:, -3:] = 3
    values[np.arange(n), rng.integers(0, m - 3, n)] = 5
    values[np.arange(n), rng.integers(0, m - 3, n)] = 5
    return values


def seasons(seed, **options):
    """Instances after a few rounds of arbitrary picks, with absences and newcomers."""
    rng = np.random.default_rng(seed)
    for instance in cases(seed, **options):
        n, m = instance.values.shape
        if rng.random() < 0.5:
            limits = {name: getattr(instance, name) for name in ("include", "exclude", "quotas")}
            values = lonely(rng, n, m) * (rng.random((n, 1)) < 0.9 + (np.arange(n) == 0)[:, None])
            instance = PublicGoods(values, instance.k, weights=instance.weights, **limits)
        history, rows = [], max(1, n - 1)
        for _ in range(rng.integers(1, 6)):
            values, k = lonely(rng, rows, 9), int(rng.integers(1, 3))
            values[1:][rng.random(rows - 1) < 0.2] = 0
            earlier = PublicGoods(values, k, weights=instance.weights[:rows])
            history.append((earlier, rng.choice(9, k, replace=False).tolist()))
            rows = min(n, rows + (rng.random() < 0.3))
        yield instance, history


def check_optimum(instance, history, **options):
    rule = OverRounds(instance, history)
    result = solve(instance, "nash-ejr", history=history, **options)
    allowed = list(rule.allowed())
    *tier, best = max(map(rule.score, allowed))
    *ours, got = rule.score(result.selected)
    assert result.optimal
    assert result.selected in allowed
    assert ours == tier
    assert got >= best - 1e-9
    assert (result.shares_impossible, result.groups_impossible) == (not tier[1], tier[2] < rule.k)
    assert result.say == tuple(1 / (1 + 2 * s) for s in rule.s)
    assert list(result.waited) == rule.waited
    unbound = max(allowed, key=lambda picks: rule.score(picks)[1:])
    return "out of reach" if any(tier[0]) else "binds" if any(rule.excess(unbound)) else "free"


@pytest.mark.slow
def test_no_allowed_selection_is_better_under_pins_quotas_weights_and_absences():
    seen = [check_optimum(*each, seed=i) for i, each in enumerate(islice(seasons(1), 80))]
    assert min(map(seen.count, ["out of reach", "binds", "free"])) >= 3


@pytest.mark.usefixtures("never_listed")
@pytest.mark.slow
def test_the_tree_alone_finds_the_optimum(monkeypatch):
    monkeypatch.setattr(prove, "FIRST_WORK", math.inf)
    seen = [check_optimum(*each) for each in islice(seasons(2, goods=(9, 12)), 40)]
    assert seen.count("binds") > 3


@pytest.mark.slow
def test_highs_alone_finds_the_optimum(monkeypatch):
    def by_highs(kernel, goal):
        method = settle_claims if isinstance(goal, represented.MeetClaims) else prove_represented
        assert method(kernel, goal, 10_000)

    monkeypatch.setattr(run, "prove", by_highs)
    stars = (each for each in seasons(3) if each[0].values.max() <= 5)
    assert {check_optimum(*each) for each in islice(stars, 50)} >= {"binds", "out of reach"}


@pytest.mark.parametrize("method", ["member-types", "good-types"])
@pytest.mark.slow
def test_the_other_methods_give_the_same(method):
    small = (e for e in seasons(4, pins=0) if e[0].values.max() <= 5 and len(e[0].values) < 5)
    for each in islice(small, 8):
        check_optimum(*each, method=method)


@pytest.mark.slow
def test_every_cut_holds_for_every_selection_that_keeps_the_promise():
    rng, cuts = np.random.default_rng(5), 0
    for instance, history in islice(seasons(5, pins=0), 60):
        rule, kernel, claims = (
            OverRounds(instance, history),
            Kernel.of(instance, Clock()),
            Claims(instance),
        )
        standing = standing_after(history).with_rows(len(instance.values))
        promise = Promise(instance, standing, claims.loves)
        guard = PromiseGuard(claims, 0, promise, promise.needs)
        for _ in range(5):
            guard.add_cuts(kernel, rng.dirichlet([0.2] * len(kernel.goods)).clip(0, 1))
        factors, least = guard.cut_rows(kernel)
        for picks in filter(promise.is_kept, rule.allowed()):
            assert (factors @ kernel.picks(picks) >= least).all()
        cuts += np.count_nonzero(least)
    assert cuts > 60


@pytest.mark.parametrize("time_limit", [None, 0])
@pytest.mark.slow
def test_the_promise_holds_through_absences_arrivals_and_changing_k(time_limit):
    rng, longest = np.random.default_rng(6), set()
    for _ in range(6):
        n, history, waited, known = int(rng.integers(3, 9)), [], np.zeros(12, int), set()
        for _ in range(25):
            n = min(12, n + (rng.random() < 0.1))
            values, k = np.eye(n, 15, dtype=int) * 5, int(rng.choice([1, 1, 1, 2, 3, 9]))
            values[: n // 2, 0], values[:, -3:] = 5, 3 * bool(history)
            values[1:][rng.random(n - 1) < 0.2] = 0
            instance = PublicGoods(values, k)
            picks = solve(instance, "nash-ejr", history=history, time_limit=time_limit).selected
            history.append((instance, picks))
            present, got = values.any(axis=1), (values[:, picks] == 5).any(axis=1)
            known |= set(np.flatnonzero(present))
            waited[:n] = np.where(got, 0, waited[:n] + k * present)
            longest.add(len(known) - waited.max())
    assert min(longest) == 1  # Nobody waits n picks, and someone does wait n - 1.


@pytest.mark.slow
def test_a_loved_pick_comes_when_it_was_called_certain_even_if_the_promise_was_out_of_reach():
    rng, just_in_time = np.random.default_rng(7), 0
    for _ in range(8):
        n = int(rng.integers(3, 8))
        values = np.hstack([np.eye(n, dtype=int) * 5, np.full((n, 3), 3)])
        lukewarm = (PublicGoods(values, 1), [n])
        standing, due = standing_after([lukewarm] * int(rng.integers(1, 9))), np.full(n, 99)
        for _ in range(15):
            due = np.minimum(due, [standing.certain_within(row) for row in range(n)])
            present = (rng.random(n) < 0.85) | (np.arange(n) == 0)
            instance = PublicGoods(values * present[:, None], k := int(rng.choice([1, 1, 2])))
            picks = solve(instance, "nash-ejr", history=standing).selected
            standing = standing_after([(instance, picks)], standing)
            got = loved_goods(instance)[:, picks].any(axis=1)
            just_in_time += (got & (due == 1)).sum()
            due = np.where(got | ~present, 99, due - k)
            assert due.min() > 0
    assert just_in_time > 15


@pytest.mark.usefixtures("never_listed")
@pytest.mark.slow
def test_a_search_stopped_at_any_point_states_a_true_gap(monkeypatch):
    gaps = 0
    for instance, history in list(islice(seasons(8, pins=0), 12)):
        rule = OverRounds(instance, history)
        best = max(map(rule.score, rule.allowed()))[-1]
        says = sum(1 / (1 + 2 * rule.s[row]) for row in rule.present)
        for checks in range(0, 60, 6):
            left = iter(range(checks))

            def check(clock, left=left):
                if next(left, None) is None:
                    raise Stopped

            monkeypatch.setattr(Clock, "check", check)
            result = solve(instance, "nash-ejr", history=history)
            if result.gap is not None:
                got, gaps = rule.score(result.selected)[-1], gaps + 1
                assert math.exp((best - got) / says) <= 1 + result.gap + 1e-9
    assert gaps > 20


def test_three_of_eight_win_three_rounds_of_eight():
    history = []
    for _ in range(8):
        history.append((CLUB, solve(CLUB, "nash-ejr", history=history).selected))
    assert sum(picks == (1,) for _, picks in history) == 3


def test_no_history_is_the_same_as_an_empty_one_under_any_rule():
    for instance in islice(cases(9), 5):
        for rule in "nash-ejr", "auto":
            result = solve(instance, rule, history=[])
            assert result == solve(instance, rule)
            assert (set(result.say), set(result.waited), result.standing) == ({1}, {0}, None)


def test_a_missed_round_counts_as_the_mean_of_those_who_came():
    three = PublicGoods([[5, 0], [5, 0], [0, 5], [0, 0]], 1)
    result = solve(PublicGoods([[5, 1]] * 5, 1), "nash-ejr", history=[(three, [0])])
    assert result.say == (Fraction(1, 3), Fraction(1, 3), 1, Fraction(3, 7), Fraction(3, 7))
    assert result.waited == (0, 0, 1, 0, 0)


def test_a_standing_stands_in_for_the_rounds_that_left_it():
    history = [THRILLER, POETRY, THRILLER]
    standing = standing_after(history[2:], standing_after(history[:2]))
    assert solve(CLUB, "nash-ejr", history=standing) == solve(CLUB, "nash-ejr", history=history)


@pytest.mark.parametrize(
    "rule", [name for name, rule in rules_for("picks").items() if not rule.remembers]
)
def test_a_rule_that_cannot_use_a_history_refuses_it(rule):
    with pytest.raises(InputError, match=f"The rule {rule} cannot use a history. Use nash-ejr"):
        solve(CLUB, rule, history=[THRILLER])


@pytest.mark.parametrize(
    ("history", "message"),
    [
        (3, "history must be a list"),
        ([CLUB], r"history\[0\] must be a pair"),
        ([THRILLER, (PrivateGoods([[1]]), [0])], r"history\[1\] must be a round that picked k"),
        ([(CLUB, [2])], r"selection of history\[0\]"),
        ([THRILLER, (PublicGoods([[1]], 1), [0])], r"history\[1\] has 1 members, but an earlier"),
        ([(PublicGoods([[1]] * 9, 1), [0])], "The instance has 8 members.*a row of zeros"),
    ],
)
def test_a_bad_history_is_refused_with_its_place(history, message):
    with pytest.raises(InputError, match=message):
        solve(CLUB, "nash-ejr", history=history)


def test_the_explanation_knows_what_would_have_won_and_whose_turn_it_is():
    result = solve(CLUB, "nash-ejr", history=[THRILLER])
    explanation = explain(CLUB, result, time_limit=0)
    assert (result.selected, explanation.without_history.added) == ((1,), (0,))
    assert why_not(CLUB, result, 0).reason == "turn"
    result = solve(CLUB, "nash-ejr", history=[THRILLER, POETRY])
    assert explain(CLUB, result).without_history.added == ()
    assert why_not(CLUB, result, 1).reason == "balance"


def test_why_not_names_the_promise():
    trio = PublicGoods([[5, 0, 3], [5, 0, 3], [0, 5, 3]], 1)
    result = solve(trio, "nash-ejr", history=[(trio, [0])] * 2)
    assert (result.selected, why_not(trio, result, 2).reason) == ((1,), "promise")


def test_five_fifths_tie_exactly_with_three_thirds():
    history = [THRILLER, POETRY, THRILLER]
    results = [solve(CLUB, "nash-ejr", history=history, seed=seed) for seed in range(8)]
    assert {result.selected for result in results} == {(0,), (1,)}
    assert all(explain(CLUB, result).tied == (0, 1) for result in results)
