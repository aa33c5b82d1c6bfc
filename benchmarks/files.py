"""The `files` part: how long a workbook takes to read, beside the same table as CSV."""

from functools import partial

import numpy as np

from allocation.formats import Ratings, read, write_csv, write_xlsx
from benchmarks.parts import Rows
from benchmarks.timing import repeated


def files(seed: int, sizes: tuple[tuple[int, int], ...] = ((1000, 1000), (20_000, 50))) -> Rows:
    yield "Members x items", "CSV", ".xlsx", "Ratio"
    for members, items in sizes:
        values = np.random.default_rng(seed).integers(0, 6, (members, items))
        names = [f"Member {i}" for i in range(members)], [f"Item {j}" for j in range(items)]
        ratings = Ratings(*names, values)
        text, book = (
            repeated(partial(read, content))[1]
            for content in (write_csv(ratings), write_xlsx(ratings, None))
        )
        yield f"{members:,} x {items:,}", f"{text:.2f} s", f"{book:.2f} s", f"{book / text:.1f}x"
