"""Signs that a grid which reads without fault was meant another way."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress

import numpy as np

from allocation.arrays import Ints
from allocation.formats.common.names import listing, quote
from allocation.formats.common.numbers import FINE, UNRATED
from allocation.formats.common.options import Choice
from allocation.formats.common.types import Note
from allocation.formats.tables.table import Column

#: A column whose least number is this many times the highest elsewhere is on another scale.
OUT_OF_SCALE = 3
FEWEST_RANKED = 4


def doubts(
    fine: Ints, names: Mapping[int, str], columns: Sequence[Column], is_turned: bool
) -> Iterator[Note]:
    """`fine` is rows x columns, and `names` has each row's name by its number."""
    if blank := list(compress(names.values(), (fine == UNRATED).all(axis=1))):
        what = "an item" if is_turned else "a member"
        yield Note(f"Read as {what} with no ratings: {listing(map(quote, blank))}.")
    if _ends_in_summary(fine):
        row = max(names)
        yield _odd(f"Row {row} ({quote(names[row])})", str(row), "is the sum or mean of")
    if _ends_in_summary(fine.T):
        yield _odd(f"Column {columns[-1]}", columns[-1].letter, "is the sum or mean of")
    elif (top := _out_of_scale(fine)) is not None:
        yield _odd(f"Column {columns[top]}", columns[top].letter, "is far above")
    if _is_ranking(fine.T if is_turned else fine):
        yield Note(
            "Everyone used each number from 1 upwards once, as in a ranking. Higher was read as "
            "better, so if 1 is a first choice, turn the numbers round."
        )


def _odd(subject: str, place: str, relation: str) -> Note:
    text = f"{subject} was read as ratings, but {relation} all the others."
    return Note(text, (Choice("ignore", place, "Leave it out"),))


def _ends_in_summary(fine: Ints) -> bool:
    if min(fine.shape) < 2 or not (fine[-1] > 0).any():
        return False
    counts = (fine[:-1] != UNRATED).sum(axis=0)
    sums, last = fine[:-1].clip(0).sum(axis=0, dtype=float), fine[-1].clip(0)
    if counts.max() < 2:
        return False
    # Someone may well give the mean of the others in whole stars, but hardly to a decimal.
    is_mean = (last % FINE).any() and np.allclose(last, sums / counts.clip(1), 0, FINE / 19)
    return bool(is_mean or (last == sums).all())


def _out_of_scale(fine: Ints) -> int | None:
    tops = fine.max(axis=0)
    top = int(tops.argmax())
    own = fine[fine[:, top] != UNRATED, top]
    if len(tops) < 3 or len(own) < 2:
        return None
    return top if 0 < OUT_OF_SCALE * np.delete(tops, top).max() < own.min() else None


def _is_ranking(ballots: Ints) -> bool:
    ranks = np.arange(1, ballots.shape[1] + 1) * FINE
    is_large = len(ballots) > 1 and len(ranks) >= FEWEST_RANKED
    return is_large and all((np.sort(ballot) == ranks).all() for ballot in ballots)
