"""Hold a search to the claims of groups: reject selections, rule out nodes, and steer branching.

Most claims are never in danger. So a level of claims is watched in the nodes only after some
selection has been rejected for breaking it.
"""

from functools import cached_property
from typing import Any

import numpy as np

from allocation.arrays import Floats, Mask
from allocation.clock import Clock
from allocation.instances.claims import Claims
from allocation.instances.feasible import FREE, IN
from allocation.search.bounds.cuts import Cuts
from allocation.search.tree.kernel import Kernel, distinct_rows
from allocation.search.tree.nodes import Nodes

MAX_CUTS = 48
# A level's cuts are chosen among so many goods' groups, and so many of them are added at a time.
CUTS_TRIED, CUTS_ADDED = 32, 2
# How fast a cut's multiplier rises, as a part of n / k, which is about what a pick is worth.
STIFFNESS = 0.25


class ClaimGuard:
    """Enforces every claim up to the level `most`. Its tables cover all the instance's goods."""

    def __init__(self, claims: Claims, most: int) -> None:
        self.claims, self.most = claims, most
        self.watched: list[int] = []
        self._factors = np.zeros((MAX_CUTS, claims.loves.shape[1]), np.float32)
        self._least = np.zeros(MAX_CUTS, np.float32)
        self._known: set[tuple[int, bytes]] = set()

    @cached_property
    def groups(self) -> tuple[Floats, Floats]:
        """A table of loves with one row for all who love the same goods, and the rows' weights."""
        loves = self.claims.loves
        wanted = loves.sum(axis=1) > 0
        first, twins = distinct_rows(np.packbits(loves, axis=1), wanted, Clock())
        weights = np.bincount(twins, self.claims.weights[wanted])[first]
        return loves[first].astype(np.float32), weights.astype(np.float32)

    def allows(self, selected: tuple[int, ...]) -> bool:
        """Whether a selection keeps every claim. If not, the level that it breaks is watched."""
        level = self.claims.levels_met(selected) + 1 if self.most else 1
        if level <= self.most and level not in self.watched:
            self.watched = sorted([*self.watched, level])
        return level > self.most

    def screen(self, kernel: Kernel, picks: Mask) -> Mask:
        """Which of these selections keep the claims of the watched levels."""
        if not self.watched:
            return np.ones(len(picks), bool)
        chosen = self._widened(kernel, picks)
        held = chosen @ self.groups[0].T
        return ~np.any(
            [(self._excess(held, level) >= 0) & ~chosen for level in self.watched], (0, 2)
        )

    def rule_out(self, kernel: Kernel, nodes: Nodes) -> Nodes:
        """Take each good whose lovers cannot reach their level without it. Drop hopeless nodes."""
        if not self.watched or not len(nodes):
            return nodes
        loves = self.groups[0]
        taken, free = self._widened(kernel, nodes.states == IN), nodes.states == FREE
        slots = self.claims.k - taken.sum(axis=1, keepdims=True)
        reach = taken @ loves.T + np.minimum(free @ loves[:, kernel.goods].T, slots)
        due = np.any([self._excess(reach, level) >= 0 for level in self.watched], axis=0) & ~taken
        forced = due[:, kernel.goods] & free
        nodes.states[forced] = IN
        return nodes[due.sum(axis=1) == forced.sum(axis=1)]

    def steer(self, kernel: Kernel, nodes: Nodes, prices: Floats) -> None:
        """Where a node leans to a selection that breaks a claim, branch on goods that mend it."""
        rows = np.flatnonzero(kernel.feasible.has_choice(nodes.states))
        if not self.watched or not len(rows):
            return
        (loves, weights), states = self.groups, nodes.states[rows]
        leaning = kernel.feasible.chooser(states)(nodes.x[rows]) > 0
        chosen = self._widened(kernel, leaning)
        held = chosen @ loves.T
        excess = np.stack([self._excess(held, level) for level in self.watched], axis=1)
        excess = np.where(chosen[:, None], -1, excess).reshape(len(rows), -1)
        place, good = np.divmod(excess.argmax(axis=1), loves.shape[1])
        unhappy = (held < np.array(self.watched)[place, None]) * loves.T[good] * weights
        helps = (unhappy @ loves[:, kernel.goods]) * (~leaning & (states == FREE))
        nodes.stake_on(rows, helps * (excess.max(axis=1, keepdims=True) >= 0), prices)

    def cut_rows(self, kernel: Kernel) -> tuple[Floats, Floats]:
        """The cuts' factors for the kernel's columns, and what they must sum to. Unused are 0."""
        least = self._least - self._factors[:, list(kernel.taken)].sum(axis=1)
        return self._factors[:, kernel.goods], least

    def cuts(self, kernel: Kernel, nodes: Nodes) -> Cuts | None:
        stiffness = STIFFNESS * self.claims.voters / self.claims.k
        return Cuts(*self.cut_rows(kernel), nodes.weights, stiffness) if self._known else None

    def add_cuts(self, kernel: Kernel, x: Floats) -> bool:
        """Add cuts that the fractional selection `x` misses. Returns whether there were any.

        Take a group that is large enough for level l, and whose members all love the goods C.
        Either all of C is picked, or one of them has l loved picks. So for any c in C, the picks
        that some member loves, plus (l - |C|) more if c is picked, number at least l.
        """
        wide, count = self._widened(kernel, x[None])[0], len(self._known)
        held = self.groups[0] @ wide
        order = held.argsort(kind="stable")
        loves, weights = self.groups[0][order], self.groups[1][order, None]
        # Down each good's column: the weight of its lovers so far, from the least served upward.
        running = (loves * weights).cumsum(axis=0)
        levels = np.floor(held[order] + 0.01).astype(np.int64) + 1
        is_short = (running >= self.claims.group_size(levels)[:, None]) & (wide < 0.99)
        for level in np.unique(levels[is_short.any(axis=1) & (levels <= self.most)]).tolist():
            goods = np.flatnonzero(is_short[levels == level].any(axis=0))[:CUTS_TRIED]
            before = running[:, goods] - weights
            groups = (loves[:, goods] * (before < self.claims.group_size(level))).T
            fans = groups @ loves
            factors, common = np.sign(fans), (fans == groups.sum(axis=1)[:, None]).sum(axis=1)
            factors[np.arange(len(goods)), goods] += np.maximum(level - common, 0)
            totals = factors @ wide
            for row in totals.argsort(kind="stable")[:CUTS_ADDED]:
                if totals[row] < level - 0.1:
                    self._add_cut(factors[row], level)
        return len(self._known) > count

    def _add_cut(self, factors: Floats, least: int) -> bool:
        key, place = (least, factors.tobytes()), len(self._known)
        if is_new := place < MAX_CUTS and key not in self._known:
            self._factors[place], self._least[place] = factors, least
            self._known.add(key)
        return is_new

    def _excess(self, held: Floats, level: int) -> Floats:
        """Selections x goods: the lovers below this level, less the number that has a claim."""
        loves, weights = self.groups
        return ((held < level) * weights) @ loves - int(self.claims.group_size(level))

    def _widened(self, kernel: Kernel, picks: Any) -> Any:
        """Picks among the kernel's columns, as picks among all the goods."""
        wide = np.zeros((len(picks), self.claims.loves.shape[1]), picks.dtype)
        wide[:, kernel.goods], wide[:, list(kernel.taken)] = picks, True
        return wide
