"""Ballots that each stand for a number of voters, as most election files hold them."""

import io
from collections.abc import Iterator, Sequence

import numpy as np

from allocation.arrays import Ints
from allocation.errors import InputError
from allocation.formats.common.names import numbered
from allocation.formats.common.numbers import UNRATED, in_steps
from allocation.formats.common.types import Context
from allocation.messages import MadeUpName, message
from allocation.ratings import Ratings


def numbered_lines(text: str, context: Context) -> Iterator[tuple[int, str]]:
    """The lines that hold anything, without the spaces round them."""
    context.limits.check_sheet(max(text.count("\n"), text.count("\r")), text.count(","))
    lines = enumerate(map(str.strip, io.StringIO(text, newline=None)), 1)
    return ((number, line) for number, line in lines if line)


def blank_ballots(counts: Sequence[int], items: int, context: Context) -> Ints:
    """An unrated row for each ballot, once the size of the whole election has been checked."""
    if not sum(counts) or not items:
        raise InputError(message("The file holds no preferences."))
    context.limits.check_table(max(sum(counts), len(counts)), items)
    return np.full((len(counts), items), UNRATED, np.int64)


def for_each_voter(fine: Ints, counts: Sequence[int], items: Sequence[str]) -> Ratings:
    voters = [MadeUpName(f"Voter {number}") for number in range(1, sum(counts) + 1)]
    return in_steps(voters, numbered(items), fine.repeat(counts, axis=0))
