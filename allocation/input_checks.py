"""Turn a caller's input into clean arrays, or say what is wrong with it and where."""

import math
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, get_args

import numpy as np

from allocation.arrays import Ints, blocks
from allocation.errors import InputError, WrongType, shown
from allocation.messages import message

MAX_MEMBERS = 250_000
MAX_GOODS = 10_000
MAX_CELLS = 25_000_000
# With values up to this, any sum of them stays below 2**53, where floating point is exact.
MAX_VALUE = 10**9
# Any whole number up to this size can be printed in a message, and turned into a float.
MOST_BITS = 1000


def check_types(**arguments: tuple[Any, Any]) -> None:
    """Each argument is given by its name, with its value and the type or types that it may have."""
    for name, (value, wanted) in arguments.items():
        if not isinstance(value, wanted):
            kinds = " or ".join(kind.__name__ for kind in get_args(wanted) or [wanted])
            raise WrongType(f"{name} must be of the type {kinds}, not {type(value).__name__}.")


def check_size(members: int, goods: int) -> None:
    for count, limit, what in (
        (members, MAX_MEMBERS, "members"),
        (goods, MAX_GOODS, "goods"),
        (members * goods, MAX_CELLS, "cells (members times goods)"),
    ):
        if count > limit:
            raise InputError(f"The table has {count:,} {what}; the limit is {limit:,}.")


def value_table(values: Any, name: str = "values", *, blank: bool = False) -> Ints:
    """A read-only copy of a members x goods table of whole numbers. `blank` lets all be 0."""
    members, goods = _shape(values, name)
    check_size(members, goods)
    table = np.empty((members, goods), np.int32)
    for rows in blocks(members, goods):
        table[rows] = _checked_rows(values[rows], rows.start, name)
    if not blank and not table.any():
        raise InputError(
            message("Every value is 0: nobody values anything, so there is nothing to choose.")
        )
    table.flags.writeable = False
    return table


def whole_number(number: Any, name: str) -> int:
    if type(number) is int and number.bit_length() <= MOST_BITS:
        return number
    if isinstance(number, bool) or not isinstance(number, Integral):
        raise WrongType(f"{name} must be a whole number, not {shown(number)}.")
    if int(number).bit_length() > MOST_BITS:
        raise InputError(f"{name} has too many digits.")
    return int(number)


def seconds(number: Any, name: str) -> float:
    """A checked time limit in seconds. None means no limit, and becomes infinity."""
    if number is None:
        return math.inf
    if isinstance(number, int) and number.bit_length() > MOST_BITS:
        raise InputError(f"{name} has too many digits.")
    if isinstance(number, bool) or not isinstance(number, Real) or not float(number) >= 0:
        raise InputError(f"{name} must be a number of seconds, 0 or more, not {shown(number)}.")
    return float(number)


def number_list(numbers: Any, count: int, name: str, low: int, high: int) -> Ints:
    """A read-only copy of exactly `count` whole numbers from `low` to `high`."""
    if not is_list(numbers):
        raise InputError(f"{name} must be a list of whole numbers, not {shown(numbers)}.")
    if len(numbers) != count:
        raise InputError(f"{name} must have {count} numbers, not {len(numbers)}.")
    for i, number in enumerate(numbers):
        if not low <= whole_number(number, f"{name}[{i}]") <= high:
            raise InputError(f"{name}[{i}] is {number}, but it must be from {low} to {high:,}.")
    checked = np.array(numbers, np.int64)
    checked.flags.writeable = False
    return checked


def good_numbers(goods: Any, count: int | None, name: str) -> tuple[int, ...]:
    """Distinct column numbers in ascending order, below `count` where that is known."""
    if isinstance(goods, str | bytes) or not isinstance(goods, Iterable):
        raise InputError(f"{name} must be a list of goods' numbers, not {shown(goods)}.")
    seen: set[int] = set()
    for each in goods:
        good = whole_number(each, f"Each good in {name}")
        if count is not None and not 0 <= good < count:
            raise InputError(f"{name} names good {good}, but the goods are 0 to {count - 1}.")
        if good in seen:
            raise InputError(f"{name} names good {good} twice.")
        seen.add(good)
    return tuple(sorted(seen))


def is_list(thing: Any) -> bool:
    if isinstance(thing, np.ndarray):
        return thing.ndim > 0
    return hasattr(thing, "__len__") and not isinstance(thing, str | bytes | Mapping | Set)


def _is_number(thing: Any) -> bool:
    """This is a function so that mypy does not narrow to `Real`, which it cannot compare."""
    return isinstance(thing, Real | Decimal)


def _shape(values: Any, name: str) -> tuple[int, int]:
    if not is_list(values):
        raise InputError(f"{name} must be a table: one list of numbers for each member.")
    if len(values) == 0:
        raise InputError(f"{name} has no rows: there must be at least one member.")
    is_matrix = isinstance(values, np.ndarray) and values.ndim == 2
    for i, row in enumerate(values[:1] if is_matrix else values):
        if not is_list(row):
            raise InputError(f"{name}[{i}] must be a list of numbers, not {shown(row)}.")
        if len(row) != len(values[0]):
            raise InputError(
                f"{name}[{i}] has {len(row)} values, but {name}[0] has {len(values[0])}: "
                "every member needs one for each good."
            )
    if len(values[0]) == 0:
        raise InputError(f"{name} has no columns: there must be at least one good.")
    return len(values), len(values[0])


def _checked_rows(rows: Any, first: int, name: str) -> Any:
    """Accept plain numbers at array speed; go cell by cell only to name a fault."""
    try:
        block = np.asarray(rows)
    except ValueError:
        block = np.empty(0)
    if block.ndim == 2 and block.dtype.kind in "biuf":
        in_range = block.min() >= 0 and block.max().item() <= MAX_VALUE
        if in_range and (block.dtype.kind != "f" or (block == np.floor(block)).all()):
            return block
    return [
        [_checked_cell(cell, i, j, name) for j, cell in enumerate(row)]
        for i, row in enumerate(rows, first)
    ]


def _checked_cell(cell: Any, i: int, j: int, name: str) -> int:
    number: Any = cell.item() if isinstance(cell, np.generic) else cell
    if not _is_number(number):
        fault = "is not a number"
    elif number != number or number in (math.inf, -math.inf):
        fault = "is not finite"
    elif number < 0:
        fault = "is negative; values start at 0"
    elif number > MAX_VALUE:
        fault = f"is above the limit of {MAX_VALUE:,}"
    elif number != math.floor(number):
        fault = "is not a whole number; multiply every value by the same factor first"
    else:
        return int(number)
    raise InputError(f"{name}[{i}][{j}] = {shown(number)} {fault}.")
