"""Goals that accept only the selections which represent every group (EJR+).

Dominance between goods stays valid. If everyone values a at least as much as b, whoever loves b
loves a. So putting a in b's place lowers nobody's count of loved picks, and a claim on b could be
broken afterwards only if the same claim on a was broken before.
"""

from dataclasses import replace

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.clock import Clock
from allocation.instances.feasible import IN
from allocation.search.bounds.claims import MAX_CUTS, ClaimGuard
from allocation.search.bounds.cuts import Cuts
from allocation.search.bounds.gap import Ceiling
from allocation.search.bounds.logarithm import frank_wolfe
from allocation.search.bounds.needs import Needs, refute
from allocation.search.goals.floors import Floors
from allocation.search.goals.nash import Nash
from allocation.search.goals.product import ROOT_STEPS
from allocation.search.tree.branch_and_bound import LIST_CELLS
from allocation.search.tree.kernel import Kernel
from allocation.search.tree.nodes import Nodes
from allocation.search.tree.window import Window
from allocation.tolerance import TOLERANCE

# The root looks for new cuts at most so many times.
CUT_ROUNDS = 8


class MeetClaims(Floors):
    """Find any selection that reaches the floors and that the guard allows. The start does not."""

    judges_picks = True
    _found = False

    def __init__(
        self,
        kernel: Kernel,
        start: tuple[int, ...],
        clock: Clock,
        floors: Floats,
        guard: ClaimGuard,
    ) -> None:
        self.guard = guard
        super().__init__(kernel, start, clock, floors)

    @property
    def met(self) -> bool:
        return self._found

    def contenders(self, utilities: Floats) -> Ints:
        return np.flatnonzero((utilities >= self.floors).all(axis=1) & (not self._found))

    def offer(self, kernel: Kernel, picks: Mask) -> bool:
        picks = picks[self.contenders(kernel.utilities(picks))]
        while len(picks := picks[self.guard.screen(kernel, picks)]):
            if self.guard.allows(selected := kernel.selection(picks[0])):
                self.accept(selected, kernel.utilities(picks[0]))
                self._found = True
                return True
        return False

    def root(self, kernel: Kernel) -> Nodes:
        rows = np.count_nonzero(self.floors) + MAX_CUTS
        return replace(super().root(kernel), weights=np.ones((1, 2 * rows), np.float32))

    def node_cells(self, kernel: Kernel) -> int:
        return 2 * (int(np.count_nonzero(self.floors)) + MAX_CUTS) * len(kernel.goods)

    def examine(self, kernel: Kernel, nodes: Nodes, *, root: bool) -> Nodes:
        for _ in range(2 * CUT_ROUNDS if root else 1):
            nodes = self._refute(kernel, nodes)
            is_open = kernel.feasible.has_choice(nodes.states)
            self.offer(kernel, kernel.feasible.rounded(nodes.x[is_open], nodes.states[is_open]))
            if self.met or not len(nodes) or not is_open.all():
                break
            if not self.guard.add_cuts(kernel, nodes.x[-1]):
                break
        nodes = self.guard.rule_out(kernel, nodes[:0] if self.met else nodes)
        self.guard.steer(kernel, nodes, kernel.weights @ kernel.values)
        return nodes

    def _refute(self, kernel: Kernel, nodes: Nodes) -> Nodes:
        """Drop the nodes that cannot meet the floors and the cuts together."""
        (factors, least), needy = self.guard.cut_rows(kernel), self.floors > 0
        base = np.append((kernel.base - self.floors)[needy], -least)
        rows = replace(
            kernel,
            values=np.vstack([kernel.values[needy], factors]),
            base=base,
            weights=np.ones(len(base)),
        )
        need = np.maximum(-rows.utilities(nodes.states == IN), 0)
        window = Window.of(rows, nodes.states, self.clock)
        needs = Needs(need, need, np.zeros(len(nodes)), window.values.max(axis=2))
        return refute(rows, nodes, window, needs, self.clock)


class RelaxedNash(Nash):
    """The best Nash welfare without the claims. Its answer is the best selection that kept them."""

    def __init__(
        self,
        kernel: Kernel,
        start: tuple[int, ...],
        clock: Clock,
        floors: Floats,
        shift: Floats | int,
        guard: ClaimGuard,
    ) -> None:
        self.guard, self._allowed = guard, start
        super().__init__(kernel, start, clock, floors, shift)

    @property
    def answer(self) -> tuple[int, ...]:
        return self._allowed

    def accept(self, selected: tuple[int, ...], utilities: Floats) -> None:
        super().accept(selected, utilities)
        if selected != self._allowed and self.guard.allows(selected):
            self._allowed = selected


class RepresentedNash(Nash):
    """The best Nash welfare among the selections that keep the claims. It follows `relaxed`."""

    judges_picks = True

    def __init__(self, kernel: Kernel, relaxed: RelaxedNash) -> None:
        self.guard, self._relaxed = relaxed.guard, relaxed
        super().__init__(kernel, relaxed.answer, relaxed.clock, relaxed.floors, relaxed.shift)

    def proved_ceiling(self) -> Ceiling | None:
        return self._relaxed.proved_ceiling()

    def contenders(self, utilities: Floats) -> Ints:
        faults, own = self.faults(utilities), self.faults(self.utilities)
        is_close = self._scores(utilities) >= self.score - TOLERANCE * max(1, self.score / 1000)
        return np.flatnonzero((faults < own) | (faults == own) & is_close)

    def offer(self, kernel: Kernel, picks: Mask) -> bool:
        picks = picks[self.contenders(kernel.utilities(picks))]
        while len(picks := picks[self.guard.screen(kernel, picks)]):
            rivals = np.concatenate([self.utilities[None], kernel.utilities(picks)])
            if not (best := self.best_of(rivals)):
                break
            if self.guard.allows(selected := kernel.selection(picks[best - 1])):
                self.accept(selected, rivals[best].copy())
                return True
        return False

    def root(self, kernel: Kernel) -> Nodes:
        return replace(super().root(kernel), weights=np.zeros((1, MAX_CUTS), np.float32))

    def cuts(self, kernel: Kernel, nodes: Nodes) -> Cuts | None:
        return self.guard.cuts(kernel, nodes)

    def examine(self, kernel: Kernel, nodes: Nodes, *, root: bool) -> Nodes:
        if root and kernel.feasible.listed(LIST_CELLS // sum(kernel.values.shape)) is None:
            self._find_cuts(kernel, nodes)
        nodes = self.guard.rule_out(kernel, super().examine(kernel, nodes, root=root))
        if len(nodes) and not root:
            self.guard.add_cuts(kernel, nodes.x[-1])
        self.guard.steer(kernel, nodes, self.urgency(self.utilities) @ kernel.values)
        return nodes

    def _find_cuts(self, kernel: Kernel, root: Nodes) -> None:
        """Move the root towards its optimum under the cuts, adding those that it misses there."""
        lowest = np.maximum(kernel.utilities(root.states == IN), self.least) + self.shift
        for _ in range(CUT_ROUNDS):
            cuts = self.cuts(kernel, root)
            frank_wolfe(kernel, root, self.shift, lowest, ROOT_STEPS, self.clock, cuts)
            if cuts:
                root.weights = cuts.multipliers(root.x)
            self.offer(kernel, kernel.feasible.rounded(root.x, root.states))
            if not self.guard.add_cuts(kernel, root.x[0]):
                break
