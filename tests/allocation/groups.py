"""`nash-ejr`, EJR+ and the core, straight from their definitions."""

import math
from itertools import combinations


class Definition:
    """The rule in plain Python, with each weighted row written out as so many members."""

    def __init__(self, instance):
        self.instance, self.k = instance, instance.k
        self.rows = [
            row for row in instance.values.repeat(instance.weights, 0).tolist() if any(row)
        ]
        self.n, self.goods = len(self.rows), range(instance.values.shape[1])
        self.open = [j for j in self.goods if j not in instance.exclude]
        self.tops = [max(row[j] for j in self.open) for row in self.rows]
        self.loves = [
            {j for j in self.open if row[j] and 5 * row[j] >= 4 * top}
            for row, top in zip(self.rows, self.tops, strict=True)
        ]
        self.shares = [sum(sorted(row, reverse=True)[: self.k // self.n]) for row in self.rows]

    def allowed(self):
        for picks in map(set, combinations(self.open, self.k)):
            counts = [(len(picks & set(q.goods)), q) for q in self.instance.quotas]
            fits = all(
                q.at_least <= c <= (c if q.at_most is None else q.at_most) for c, q in counts
            )
            if fits and picks >= set(self.instance.include):
                yield tuple(sorted(picks))

    def utilities(self, picks):
        return [sum(row[j] for j in picks) for row in self.rows]

    def levels(self, picks):
        held = [len(loved.intersection(picks)) for loved in self.loves]
        for level in range(1, self.k + 1):
            waiting = [loved for loved, h in zip(self.loves, held, strict=True) if h < level]
            for good in set(self.open) - set(picks):
                if sum(good in loved for loved in waiting) * self.k >= level * self.n:
                    return level - 1
        return self.k

    def balance(self, picks):
        points = self.utilities(picks)
        if self.k < self.n:
            points = [5 * u + max(5, top) for u, top in zip(points, self.tops, strict=True)]
        return sum(map(bool, points)), math.prod(filter(None, points))

    def has_shares(self, picks):
        return all(map(int.__ge__, self.utilities(picks), self.shares))

    def score(self, picks):
        return self.has_shares(picks), self.levels(picks), *self.balance(picks)

    def blocks(self, picks, goods):
        gainers = sum(map(int.__gt__, self.utilities(goods), self.utilities(picks)))
        return gainers * self.k >= len(goods) * self.n
