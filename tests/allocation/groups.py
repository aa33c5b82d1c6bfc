"""`nash-ejr`, EJR+ and the core, straight from their definitions."""

import math
from fractions import Fraction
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


class OverRounds(Definition):
    """The rule after earlier rounds. Rows keep their weights, which are the same in every round."""

    def __init__(self, instance, history):
        super().__init__(instance)
        rows = len(instance.values)
        self.s, self.waited, known = [Fraction(0)] * rows, [0] * rows, set()
        for earlier, picks in history:
            held = dict(zip(members_of(earlier), Definition(earlier).loves, strict=True))
            counts = [len(held[row] & set(picks)) for row in members_of(earlier)]
            for row in range(rows):
                if row not in held:
                    self.s[row] += Fraction(sum(counts), len(counts))
                    continue
                self.s[row] += (count := len(held[row] & set(picks)))
                self.waited[row] = 0 if count else self.waited[row] + len(picks)
            known |= held.keys()
        self.present = members_of(instance)
        absent = known.difference(self.present)
        self.absent = [row for row in absent for _ in range(instance.weights[row])]
        self.limit = len(self.present) + len(self.absent)

    def excess(self, picks):
        """For each d from the lowest, how many members too many have a slack of d or less."""
        waits = [self.waited[row] for row in self.absent]
        for row, loved in zip(self.present, self.loves, strict=True):
            waits.append(0 if loved & set(picks) else self.waited[row] + self.k)
        slacks = [self.limit - wait for wait in waits]
        levels = range(self.limit - max(self.waited) - self.k, self.limit + 1)
        return [max(0, sum(slack <= d for slack in slacks) - max(d, 0)) for d in levels]

    def balance(self, picks):
        points = self.utilities(picks)
        if self.k < self.n:
            points = [u + max(5, top) / 5 for u, top in zip(points, self.tops, strict=True)]
        says = [1 / (1 + 2 * self.s[row]) for row in self.present]
        logs = (say * math.log(u) for say, u in zip(says, points, strict=True) if u)
        return sum(map(bool, points)), math.fsum(logs)

    def score(self, picks):
        return [-each for each in self.excess(picks)], *super().score(picks)


def members_of(instance):
    """The row of each member who values something, once for each that the row stands for."""
    rows = range(len(instance.values))
    return [r for r in rows if instance.values[r].any() for _ in range(instance.weights[r])]
