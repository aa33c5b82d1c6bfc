"""Explanations of budgets, quotas, decisions and private goods, against every outcome."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from allocation import InputError, PrivateGoods, PublicDecisions, PublicGoods, Quota, solve
from allocation.explain import Barred, Counts, explain, why_not
from tests.allocation.groups import Definition
from tests.allocation.models import MODELS, budget, cases, highest, meets, private, quotas
from tests.allocation.oracle import EXACT_RULES, instances

each_model = pytest.mark.parametrize("model", MODELS)


def solved(model, count, rules=EXACT_RULES):
    """Without the huge values on which a Nash search may overlook one part in a billion."""
    small = (c for c in cases(model, 5, count) if c.instance.goods.values.max() < 10**6)
    for number, case in enumerate(small):
        yield case, solve(case.instance, rules[number % len(rules)], seed=number)


def answer_of(case, result, other):
    goods = {*case.instance.picks_of(result.selected), *other.added} - {*other.dropped}
    is_plain = isinstance(case.instance, PublicGoods)
    return tuple(sorted(goods)) if is_plain else case.instance.from_goods(goods)


def scores(case, rule):
    """Under a budget, without the selections that spend on a good that nobody values."""
    if rule == "nash-ejr":
        return {answer: Definition(case.instance).score(answer) for answer in case.outcomes}
    goods, score = case.instance.goods, case.scorer(rule)
    idle = set() if goods.k else {*np.flatnonzero(~goods.values.any(axis=0))} - {*goods.include}
    return {answer: score(u) for answer, u in case.outcomes.items() if not idle & {*answer}}


@each_model
@pytest.mark.usefixtures("no_other_rules")
@pytest.mark.slow
def test_ties_and_pareto_optimality_are_stated_exactly_when_they_hold(model):
    seen = set()
    for case, result in solved(model, 60 if model is budget else 20):  # Budgets seldom tie.
        found, every = explain(case.instance, result), scores(case, result.rule)
        ties = {answer for answer in every if every[answer] == every[result.selected]}
        assert found.tie_settled
        if found.tie:
            assert answer_of(case, result, found.tie) in ties - {result.selected}
        else:
            assert ties == {result.selected}
        totals = list(scores(case, "popular").values())
        assert found.popular_tied == (totals.count(max(totals)) > 1)
        seen.add(bool(found.tie))
        gains = np.array(list(case.outcomes.values())) - result.utilities
        assert found.pareto_optimal
        assert not ((gains >= 0).all(axis=1) & gains.any(axis=1)).any()
    assert seen == {True, False}


@each_model
@pytest.mark.slow
def test_another_rule_shows_its_optimum_and_differs_only_if_it_must(model):
    for case, result in solved(model, 10, ["greedy"]):
        found = explain(case.instance, result)
        assert {*EXACT_RULES} - {*found.rules} <= {"nash-rrs"}
        for rule in found.rules.keys() & {"nash-ejr", *EXACT_RULES}:
            other, every = found.rules[rule], scores(case, rule)
            best = max(every.values())
            assert every[answer_of(case, result, other)] == best
            assert bool(other.added or other.dropped) == (every[result.selected] < best)


def envious(values, owners):
    bundles = [values[:, np.array(owners) == owner] for owner in range(len(values))]
    return sum(
        any(other[i].sum() - other[i].max(initial=0) > own[i].sum() for other in bundles)
        for i, own in enumerate(bundles)
    )


@each_model
@pytest.mark.slow
def test_counts_follow_from_the_definitions(model):
    for case, result in solved(model, 20, ["leximin-raw"]):
        instance, n = case.instance, sum(case.is_voter)
        other = explain(instance, result, time_limit=0).rules["popular"]
        answer = answer_of(case, result, other)
        got, picks = np.array(case.outcomes[answer]), list(instance.picks_of(answer))
        values = instance.goods.values.astype(np.int64)
        tops = np.delete(values, instance.goods.exclude, axis=1).max(axis=1, initial=0)
        assert other.utilities == tuple(got)
        assert other.gainers == sum(got > result.utilities)
        assert other.losers == sum(got < result.utilities)
        assert other.spent == (sum(instance.costs[picks]) if model is budget else None)
        assert other.counts == Counts(
            nothing=sum(case.is_voter & (got == 0)),
            favored=sum(row.any() and max(row) in row[picks] for row in instance.goods.values),
            below_rrs=sum(got < case.shares),
            below_prop=sum(got * n < highest(case.outcomes.values())),
            loved=sum(
                0 < 5 * max(row[picks], default=0) >= 4 * top
                for row, top in zip(values, tops, strict=True)
            ),
            envious=envious(instance.values, answer) if model is private else None,
        )


def questions(case, result):
    """Each thing to ask about, with the outcomes that have it."""
    instance = case.instance
    if isinstance(instance, PublicGoods):
        for good in {*range(len(instance.state))} - {*result.selected, *instance.exclude}:
            yield good, [answer for answer in case.outcomes if good in answer]
        return
    for issue, size in enumerate(instance.sizes):
        for choice in {*range(size)} - {result.selected[issue]}:
            yield (issue, choice), [answer for answer in case.outcomes if answer[issue] == choice]


@each_model
@pytest.mark.slow
def test_why_not_gives_the_best_outcome_with_the_good_or_says_that_there_is_none(model):
    verdicts = set()
    for case, result in solved(model, 30 if model is budget else 12):
        score = case.scorer(result.rule)
        for good, answers in questions(case, result):
            if not answers:
                with pytest.raises(Barred):
                    why_not(case.instance, result, good)
                verdicts.add("barred")
                continue
            best = max(score(case.outcomes[answer]) for answer in answers)
            found = why_not(case.instance, result, good)
            answer = answer_of(case, result, found.alternative)
            assert answer in answers
            assert score(case.outcomes[answer]) == best
            assert found.verdict == ("tie" if best == score(result.utilities) else "worse")
            assert not found.alternative.stopped
            verdicts.add(found.verdict)
    assert verdicts == {"tie", "worse", *["barred"] * (model in (budget, quotas))}


def test_the_quotas_that_bar_a_good_do_so_only_all_together():
    seen = set()
    for case, result in solved(quotas, 30, ["popular"]):
        instance = case.instance
        for good in (good for good, answers in questions(case, result) if not answers):
            with pytest.raises(Barred) as caught:
                why_not(instance, result, good)
            bar = caught.value
            lists = [picks for picks in combinations(range(11), instance.k) if good in picks]
            assert bar.with_pins == any(meets(instance.quotas, picks) for picks in lists)
            lists = [p for p in lists if not bar.with_pins or (0 in p and 1 not in p)]
            assert not any(meets(bar.quotas, picks) for picks in lists)
            for fewer in combinations(bar.quotas, len(bar.quotas) - 1):
                assert any(meets(fewer, picks) for picks in lists)
            seen.add(bar.with_pins)
    assert seen == {True, False}


@pytest.mark.parametrize(("good", "short", "with_pins"), [(1, 2, True), (2, 5, False)])
def test_a_good_that_cannot_be_afforded_says_by_how_much(good, short, with_pins):
    instance = PublicGoods([[1, 1, 1]], costs=[4, 8, 15], budget=10, include=[0])
    with pytest.raises(Barred, match=f"costs {short} more") as caught:
        why_not(instance, solve(instance), good)
    assert (caught.value.short, caught.value.with_pins) == (short, with_pins)


def test_a_quota_that_bars_a_good_is_named():
    instance = PublicGoods([[1, 1, 1]], 1, quotas=[Quota([0], at_least=1, name="poetry")])
    with pytest.raises(Barred, match="hold good 2 and at least 1 of poetry"):
        why_not(instance, solve(instance), 2)


@pytest.mark.parametrize("good", [1, (0, 2), (2, 0), (0, -1), (0, 0, 0), (0, 1)])
def test_why_not_refuses_what_is_no_other_answer(good):
    instance = PublicDecisions([[[1, 2]], [[3, 1, 0]]])
    with pytest.raises(InputError):
        why_not(instance, solve(instance), good)


def test_a_real_outcome_is_measured_even_if_it_broke_the_budget():
    instance = PublicGoods([[3, 0, 1], [0, 0, 2]], costs=[6, 6, 4], budget=10)
    actual = explain(instance, solve(instance), time_limit=0, actual=[1, 0]).actual
    assert (actual.added, actual.dropped, actual.spent) == ((1,), (2,), 12)
    assert (actual.utilities, actual.losers, actual.counts.below_rrs) == ((3, 0), 2, 1)


def test_a_budget_that_buys_nothing_is_explained():
    instance = PublicGoods([[3, 1]], costs=[6, 7], budget=5)
    found = explain(instance, solve(instance))
    assert (found.counts, found.tie, found.tie_settled) == (Counts(1, 0, 0, 0), None, True)


def test_only_a_number_of_picks_has_a_fair_order():
    for instance in PrivateGoods([[1]]), PublicGoods([[1]], costs=[1], budget=1):
        assert explain(instance, solve(instance)).order is None


def test_a_weight_counts_as_so_many_members():
    rng = np.random.default_rng(1)
    for number, plain in enumerate(instances(3, 12, members=(2, 4), goods=(3, 7))):
        values = plain.values % 4 + np.eye(*plain.values.shape, dtype=int)
        weights = rng.integers(1, 4, len(values))
        weighted = PublicGoods(values, plain.k, weights=weights)
        listed = PublicGoods(values.repeat(weights, axis=0), plain.k)
        result = solve(weighted, EXACT_RULES[number % len(EXACT_RULES)])
        ours = explain(weighted, result)
        theirs = explain(listed, replace(result, utilities=listed.utilities(result.selected)))
        for field in "order", "counts", "popular_tied", "suggested_rule":
            assert getattr(ours, field) == getattr(theirs, field)
        assert bool(ours.tie) == bool(theirs.tie)
        assert ours.rules.keys() == theirs.rules.keys()
        for rule in ours.rules.keys() - {"greedy"}:
            assert bool(ours.rules[rule].added) == bool(theirs.rules[rule].added)
