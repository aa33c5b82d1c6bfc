"""The Pareto check, against every feasible answer of every model."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.random import default_rng

from allocation import (
    InputError,
    ParetoCheck,
    PrivateGoods,
    PublicGoods,
    check_pareto,
    clock,
    pareto,
    solve,
)
from benchmarks import ballots
from tests.allocation import models, oracle


def exactly_k(rng):
    instance = next(oracle.instances(rng.integers(2**32), 1, goods=(6, 12), pins=0.3))
    outcomes = zip(oracle.selections(instance), oracle.outcomes(instance).tolist(), strict=True)
    return SimpleNamespace(instance=instance, outcomes=dict(outcomes))


def dominating(table, utilities):
    return (table >= utilities).all(axis=1) & (table > utilities).any(axis=1)


def check(case, answer, **limit):
    """Whatever the check claims is true. Returns its verdict."""
    verdict, have = check_pareto(case.instance, answer, **limit), case.instance.utilities(answer)
    if verdict.optimal is False:
        assert list(verdict.utilities) == case.outcomes[verdict.better]
        assert dominating(np.array([verdict.utilities]), have).all()
    else:
        assert verdict.better is verdict.utilities is None
    if verdict.optimal:
        assert not dominating(np.array(list(case.outcomes.values())), have).any()
    return verdict.optimal


def check_hard_answers(model, seed, count):
    """For each case, an answer that the fewest others dominate and one that none does."""
    verdicts, rng = [], default_rng(seed)
    for case in models.cases(model, seed, count):
        answers, table = list(case.outcomes), np.array(list(case.outcomes.values()))
        some = rng.permutation(len(answers))[:60]
        by_rivals = {dominating(table, table[i]).sum(): answers[i] for i in some}
        verdicts += [check(case, by_rivals[rivals]) for rivals in sorted(by_rivals)[:2]]
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize("model", [exactly_k, *models.MODELS])
@pytest.mark.slow
def test_a_better_answer_is_found_exactly_when_there_is_one(model):
    check_hard_answers(model, 1, 20)


@pytest.mark.usefixtures("leaves_only")
@pytest.mark.parametrize("model", [exactly_k, *models.MODELS])
@pytest.mark.slow
def test_the_bounds_never_prune_a_better_answer(model):
    check_hard_answers(model, 2, 20)


def test_totals_too_large_for_one_row_are_split(monkeypatch):
    monkeypatch.setattr(pareto, "MAX_TOTAL", 20)
    check_hard_answers(exactly_k, 3, 30)


@pytest.mark.parametrize("model", [exactly_k, models.budget, models.quotas])
@pytest.mark.slow
def test_a_selection_that_breaks_the_limits_is_compared_with_those_that_keep_them(model):
    rng, verdicts = default_rng(4), set()
    for case in models.cases(model, 4, 25):
        picks = np.flatnonzero(rng.random(case.instance.values.shape[1]) < 0.4)
        verdicts.add(check(case, picks))
    assert verdicts == {True, False}


def test_one_point_among_billions_is_enough():
    values = np.full((30, 4), 10**9 - 1)
    values[7, 3] += 1
    assert 3 in check_pareto(PublicGoods(values, 2), [0, 1]).better


def test_the_nash_optimum_of_a_club_is_proved_pareto_optimal():
    instance = PublicGoods(ballots.club(default_rng(0), 12, 60), 12)
    assert check_pareto(instance, solve(instance).selected) == ParetoCheck(True)


def test_a_check_that_is_stopped_claims_nothing_false(monkeypatch):
    monkeypatch.setattr(clock, "time", SimpleNamespace(perf_counter=itertools.count().__next__))
    verdicts = {
        check(case, next(iter(case.outcomes)), time_limit=limit)
        for case in models.cases(exactly_k, 5, 20)
        for limit in (0, 5, 20, 25, 60)
    }
    assert verdicts == {None, True, False}


@pytest.mark.parametrize(
    ("instance", "selected", "limit", "message"),
    [
        (PublicGoods([[1, 2]], 1), [2], None, "names good 2"),
        (PrivateGoods([[1, 2]]), [0], None, "must have 2 numbers"),
        (PublicGoods([[1, 2]], 1), [0], -1, "time_limit"),
        ([[1, 2]], [0], None, "not a list"),
    ],
)
def test_bad_input_says_what_is_wrong(instance, selected, limit, message):
    with pytest.raises(InputError, match=message):
        check_pareto(instance, selected, time_limit=limit)
