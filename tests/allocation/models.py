"""Small seeded cases of every model, each with all its outcomes and its shares by definition."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from allocation import PrivateGoods, PublicDecisions, PublicGoods, Quota, QuotaConflict
from tests.allocation.oracle import is_no_worse, score_by, table


@dataclass
class Case:
    instance: object
    #: Each feasible answer's utilities.
    outcomes: dict
    shares: list
    scales: list
    is_voter: list

    def scorer(self, rule):
        voters = np.flatnonzero(self.is_voter).tolist()
        shares, scales = ([int(each[i]) for i in voters] for each in (self.shares, self.scales))
        return score_by(rule, voters, shares, [max(1, scale) for scale in scales])

    def ranked(self, rule):
        """The answers, best first."""
        score = self.scorer(rule)
        return sorted(self.outcomes, key=lambda answer: score(self.outcomes[answer]), reverse=True)

    def is_best(self, rule, answer):
        best = self.outcomes[self.ranked(rule)[0]]
        return is_no_worse(self.scorer(rule), rule, self.outcomes[answer], best)


def subsets(values, sizes):
    every = (picks for size in sizes for picks in combinations(range(values.shape[1]), size))
    return {picks: values[:, picks].sum(axis=1).tolist() for picks in every}


def highest(outcomes):
    return np.max(list(outcomes), axis=0).tolist()


def budget(rng):
    values = table(rng, rng.integers(1, rng.choice([5, 14])), m := int(rng.integers(4, 11)))
    costs = rng.integers(0, 12, m) * rng.choice([1, 10**9]) + rng.integers(0, 2, m)
    limit = int(rng.integers(0, costs.sum() + 1))
    pin = [0] if rng.random() < 0.2 and costs[0] <= limit else []
    veto = [1] if rng.random() < 0.2 else []
    every, is_voter = subsets(values, range(m + 1)), values.any(axis=1)
    spent = {picks: int(costs[list(picks)].sum()) for picks in every}
    affordable = {picks: u for picks, u in every.items() if spent[picks] <= limit}
    return Case(
        PublicGoods(values, costs=costs, budget=limit, include=pin, exclude=veto),
        {p: u for p, u in affordable.items() if set(pin) <= set(p) and not set(veto) & set(p)},
        highest(u for picks, u in every.items() if spent[picks] * is_voter.sum() <= limit),
        highest(affordable.values()),
        is_voter,
    )


def random_quotas(rng, m):
    """Half the time they share no good."""
    order, overlap = rng.permutation(m), rng.integers(2)
    for i in range(rng.integers(1, 4)):
        goods = rng.permutation(m)[: rng.integers(1, 7)] if overlap else order[3 * i : 3 * i + 3]
        low = int(rng.integers(0, 3))
        yield Quota(goods, at_least=low, at_most=rng.choice([None, low, low + 1]))


def meets(quotas, picks):
    counts = [len(set(picks) & set(quota.goods)) for quota in quotas]
    return all(
        quota.at_least <= count and (quota.at_most is None or count <= quota.at_most)
        for quota, count in zip(quotas, counts, strict=True)
    )


def quotas(rng):
    while True:
        values, k = table(rng, rng.integers(1, rng.choice([4, 14])), 11), int(rng.integers(2, 8))
        limits, pins = list(random_quotas(rng, 11)), int(rng.random() < 0.3)
        try:
            instance = PublicGoods(values, k, quotas=limits, include=[0] * pins, exclude=[1] * pins)
        except QuotaConflict:
            continue
        outcomes = {
            picks: u
            for picks, u in subsets(values, [k]).items()
            if meets(limits, picks) and (not pins or (0 in picks and 1 not in picks))
        }
        ranked, turns = -np.sort(-values), k // values.any(axis=1).sum()
        shares, scales = (ranked[:, :count].sum(axis=1) for count in (turns, max(1, turns)))
        return Case(instance, outcomes, shares, scales, values.any(axis=1))


def one_of_each(instance, tables):
    bests = np.array([each.max(axis=1) for each in tables]).T
    n = bests.any(axis=1).sum()
    outcomes = {
        answer: sum(each[:, choice] for each, choice in zip(tables, answer, strict=True)).tolist()
        for answer in product(*(range(each.shape[1]) for each in tables))
    }
    shares = [sum(sorted(row, reverse=True)[n - 1 :: n]) for row in bests.tolist()]
    return Case(instance, outcomes, shares, bests.sum(axis=1), bests.any(axis=1))


def decisions(rng):
    sizes = rng.integers(1, 5, rng.integers(1, 7))
    values = table(rng, rng.integers(1, rng.choice([4, 14])), sizes.sum())
    tables = np.split(values, sizes.cumsum()[:-1], axis=1)
    return one_of_each(PublicDecisions(tables), tables)


def private(rng):
    values = table(rng, rng.integers(1, 5), rng.integers(1, 6))
    return one_of_each(PrivateGoods(values), [np.diag(column) for column in values.T])


MODELS = [budget, quotas, decisions, private]


def cases(model, seed, count):
    rng = np.random.default_rng(seed)
    return (model(rng) for _ in range(count))
