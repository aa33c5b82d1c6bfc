"""Run the HiGHS solver on a mixed-integer program, within our clock and a set effort."""

import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any

import highspy
import numpy as np

from allocation.arrays import Floats, Ints
from allocation.clock import Clock
from allocation.tolerance import resolves_for_highs

CHECK_EVERY = 0.01

OPTIONS: dict[str, bool | int | float] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    # HiGHS keeps its waiting nodes in memory, so their number needs a limit.
    "mip_max_nodes": 20_000,
    # The tree has found a good selection already, so HiGHS should spend its effort on the proof.
    "mip_allow_restart": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Program:
    """A mixed-integer program whose variables (columns) lie between 0 and 1.

    HiGHS gives up once it has asked `effort` times, over all objectives, whether to go on. Unlike
    seconds, that count is the same on every run.
    """

    def __init__(self, columns: int, effort: int, clock: Clock) -> None:
        self._columns, self._effort, self._clock = columns, effort, clock
        self._solutions: SimpleQueue[Floats | None] = SimpleQueue()
        self._cancelled = False
        self._is_trusted = True
        self._model: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in OPTIONS.items():
            self._model.setOptionValue(option, value)
        self._model.addVars(columns, np.zeros(columns), np.ones(columns))

    def add_whole_columns(self, count: int) -> Ints:
        """Add columns that are 0 or 1, and return their numbers."""
        columns = np.arange(self._columns, self._columns + count)
        self._model.addVars(count, np.zeros(count), np.ones(count))
        self._columns += count
        self.make_whole(columns)
        return columns

    def make_whole(self, columns: Ints) -> None:
        whole = np.ones(len(columns), np.uint8)
        self._model.changeColsIntegrality(len(columns), columns.astype(np.int32), whole)

    def add_row(self, columns: Ints, factors: Floats, low: float, high: float = np.inf) -> None:
        self._is_trusted &= resolves_for_highs(np.abs(factors).max(initial=0))
        self._model.addRow(low, high, len(columns), columns.astype(np.int32), factors.astype(float))

    def maximum(
        self, columns: Ints, gains: Floats, above: float, found: Callable[[Floats], object]
    ) -> float:
        """Maximize the gains, and return a proved upper bound that is at least `above`.

        The bound is infinite if HiGHS gave up, or if a row is too fine for it. Each better
        solution goes to `found` on this thread.
        """
        if not self._is_trusted:
            return np.inf
        model, costs = self._model, np.zeros(self._columns)
        costs[columns] = -gains
        model.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        model.setOptionValue("objective_bound", -above)
        # HiGHS looks at the time too seldom for us, so it gets a thread that we need not wait for.
        threading.Thread(target=self._run, name="highs").start()
        try:
            while (solution := self._next_solution()) is not None:
                found(solution)
        except BaseException:
            self._cancelled = True
            raise
        status = model.getModelStatus()
        if status == highspy.HighsModelStatus.kOptimal:
            found(np.array(model.getSolution().col_value))
            return max(above, -float(model.getInfo().mip_dual_bound))
        return above if status == highspy.HighsModelStatus.kInfeasible else np.inf

    def _run(self) -> None:
        try:
            self._model.cbMipInterrupt += self._on_pause
            self._model.cbMipImprovingSolution += self._on_solution
            self._model.run()
        finally:
            self._model.clearCallbacks()
            self._solutions.put(None)

    def _on_pause(self, event: Any) -> None:
        self._effort -= 1
        event.interrupt(self._cancelled or self._effort < 0)

    def _on_solution(self, event: Any) -> None:
        self._solutions.put(np.array(event.data_out.mip_solution))

    def _next_solution(self) -> Floats | None:
        """Wait for the next solution while checking the clock. Returns None once HiGHS ends."""
        while True:
            self._clock.check()
            try:
                return self._solutions.get(timeout=CHECK_EVERY)
            except Empty:
                continue
