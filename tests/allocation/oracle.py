"""The rules straight from their definitions, and seeded tables to try them on."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np

from allocation import PublicGoods

EXACT_RULES = ["nash", "nash-rrs", "nash-smooth", "leximin", "leximin-raw", "popular"]


def selections(instance):
    for picks in combinations(range(instance.values.shape[1]), instance.k):
        if set(instance.include) <= set(picks) and not set(instance.exclude) & set(picks):
            yield picks


def outcomes(instance):
    """Every feasible selection's utilities, one selection a row."""
    return instance.values.astype(np.int64).T[np.array(list(selections(instance)))].sum(axis=1)


def scorer(instance, rule):
    """A function from utilities to something that is larger for a better outcome."""
    rows = [sorted(row, reverse=True) for row in instance.values.tolist()]
    voters = [i for i, row in enumerate(rows) if row[0]]
    turns = instance.k // len(voters)
    shares = [sum(rows[i][:turns]) for i in voters]
    scales = [sum(rows[i][: max(1, turns)]) for i in voters]
    return score_by(rule, voters, shares, scales)


def score_by(rule, voters, shares, scales):
    common = math.lcm(*scales)

    def nash(got):
        return sum(map(bool, got)), math.prod(filter(None, got))

    score = {
        "nash": nash,
        "nash-rrs": lambda got: (all(map(int.__ge__, got, shares)), nash(got)),
        "nash-smooth": lambda got: math.prod(1 + u for u in got),
        "leximin": lambda got: sorted(u * (common // s) for u, s in zip(got, scales, strict=True)),
        "leximin-raw": sorted,
        "popular": sum,
    }[rule]
    return lambda utilities: score([int(utilities[i]) for i in voters])


def best_outcome(instance, rule):
    return max(np.unique(outcomes(instance), axis=0).tolist(), key=scorer(instance, rule))


def best_and_runner_up(instance, rule):
    """The best utilities, and a selection that is the best of those that are worse, if any is."""
    scores = list(map(scorer(instance, rule), table := outcomes(instance).tolist()))
    top = max(scores)
    second = max(range(len(scores)), key=lambda i: (scores[i] < top, scores[i]))
    return table[scores.index(top)], list(selections(instance))[second]


def is_as_good(instance, rule, utilities, best):
    return is_no_worse(scorer(instance, rule), rule, utilities, best)


def is_no_worse(score, rule, utilities, best):
    """Exactly, but that a Nash product may fall short by one part in a billion."""
    if rule.startswith("nash") and score(utilities) < score(best):
        shift = rule == "nash-smooth"
        ours, theirs = (
            math.prod(filter(None, (u + shift for u in us))) for us in (utilities, best)
        )
        served = shift or np.count_nonzero(utilities) == np.count_nonzero(best)
        return served and theirs > ours >= theirs * (1 - Fraction(1, 10**9))
    return score(utilities) >= score(best)


def table(rng, members, goods):
    """Stars, ticks, sparse rows, points or huge values; some with twins or an empty row."""
    high, filled = [(6, 1), (2, 1), (2, 0.4), (6, 0.3), (101, 0.8), (10**9, 0.7)][rng.integers(6)]
    values = rng.integers(0, high, (members, goods)) * (rng.random((members, goods)) < filled)
    match rng.integers(8):
        case 0:
            values = values[rng.integers(0, members, members)]
        case 1:
            values = values[:, rng.integers(0, goods, goods)]
        case 2:
            values[-1] = 0
        case 3 if high < 1000:
            values *= rng.integers(1, 8, (members, 1))
    values[0, rng.integers(goods)] += 1
    return values


def instances(seed, count, members=(1, 7), goods=(2, 11), pins=0.0):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        values = table(rng, rng.integers(*members), m := int(rng.integers(*goods)))
        k = int(rng.integers(1, m + 1) if m < 12 else rng.integers(3, 8))
        order = rng.permutation(m).tolist()
        pinned, vetoed = (rng.integers(0, min(3, room) + 1) for room in (k, m - k))
        if rng.random() >= pins:
            pinned = vetoed = 0
        yield PublicGoods(values, k, include=order[:pinned], exclude=order[m - vetoed :])


def with_turns(seed, count):
    """At least as many picks as members, and few enough that the shares are hard to meet."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        members = int(rng.integers(2, 5))
        yield PublicGoods(table(rng, members, 10), int(rng.integers(members, 2 * members + 1)))
