"""The `elections` part: large votes, made up or from Pabulib, in which many must go unserved."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from allocation import InputError
from allocation.arrays import Ints
from allocation.formats import read_file
from allocation.formats.common.instance import pose
from benchmarks.parts import Rows, milliseconds
from benchmarks.timing import Budget, race, timed

Election = tuple[str, Ints, Budget]


def made_up_elections(seed: int) -> Iterator[Election]:
    """Each voter approves three projects, mostly well-known ones in their own district."""
    rng = np.random.default_rng(seed)
    for voters, projects in ((1_000, 40), (5_000, 100)):
        is_near = rng.integers(0, 8, (voters, 1)) == rng.integers(0, 8, projects)
        appeal = rng.normal(size=projects) + 3 * is_near + rng.gumbel(size=is_near.shape)
        values = (appeal >= np.sort(appeal, axis=1)[:, -3, None]).astype(np.int64)
        costs = np.rint(np.exp(rng.normal(10, 1, projects))).astype(np.int64)
        yield "Made up", values, Budget(costs, int(costs.sum()) // 8)


def read_elections(folder: Path) -> Iterator[Election]:
    paths = sorted(folder.glob("*.pb"))
    if not paths:
        raise InputError(f"There is no .pb file in {folder}.")
    for path in paths:
        try:
            reading = read_file(path)
            _, instance = pose(reading.ratings, reading.settings)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        if (goods := instance.goods).costs is None:
            raise InputError(f"{path} has no budget.")
        budget = Budget(goods.costs, goods.budget or 0)
        yield path.stem.replace("_", " "), goods.values, budget


def elections(cases: Iterable[Election], limit: float) -> Rows:
    yield "Election", "Voters x projects", "Limit", "`nash`", "Against textbook", "`nash-smooth`"
    for name, values, budget in cases:
        voters, projects = values.shape
        limits: list[int | Budget] = [budget, *(k for k in (10, 30) if k < projects)]
        for k in limits:
            raced = race(values, k, "nash", limit)
            smooth, seconds = timed(values, k, "nash-smooth", limit)
            yield (
                name,
                f"{voters:,} x {projects}",
                "Budget" if k is budget else f"k = {k}",
                milliseconds(raced.ours, raced.we_proved),
                str(raced),
                milliseconds(seconds, smooth.optimal),
            )
