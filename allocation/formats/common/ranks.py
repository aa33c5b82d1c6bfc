"""The one method by which ranks become ratings, whatever kind of file they came from."""

import numpy as np

from allocation.arrays import Ints
from allocation.formats.common.numbers import FINE, UNRATED
from allocation.formats.common.options import Choice
from allocation.formats.common.types import Context
from allocation.messages import message


def borda_points(ranks: Ints, context: Context, *choices: Choice) -> Ints:
    """Fine values for members x items of ranks, where lower is better and 0 or less is unranked.

    Only the order counts, so it makes no difference whether a tie is written 1, 1, 3 or 1, 1, 2.
    """
    context.note(
        message(
            "Rankings were read as Borda points: one for each alternative ranked lower or left out."
        ),
        *choices,
    )
    fine = np.full(ranks.shape, UNRATED, np.int64)
    for points, row in zip(fine, ranks, strict=True):
        given = row[is_ranked := row > 0]
        points[is_ranked] = (len(row) - np.searchsorted(np.sort(given), given, "right")) * FINE
    return fine
