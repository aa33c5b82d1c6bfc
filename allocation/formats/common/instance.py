"""From a file's ratings and settings to the instance that they pose."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from allocation.errors import InputError
from allocation.formats.common.names import listing, quote
from allocation.formats.common.types import Budget, CategoryQuota, Settings
from allocation.input_checks import check_types
from allocation.instances.decisions import Instance, PrivateGoods, PublicDecisions
from allocation.instances.public_goods import MAX_MONEY, PublicGoods
from allocation.instances.quotas import Quota
from allocation.messages import message, number
from allocation.ratings import Ratings


def pose(ratings: Ratings, settings: Settings) -> tuple[Ratings, Instance]:
    """Build the instance to solve from a reading's `ratings` and `settings`.

    Returns:
        The ratings that name its goods (for decisions, grouped by question), and the instance.
    Raises:
        InputError: The settings do not fit each other or the ratings.
    """
    check_types(ratings=(ratings, Ratings), settings=(settings, Settings))
    if settings.quotas and settings.kind != "picks":
        raise InputError(message("Quotas go only with a number of picks."))
    pins: dict[str, Any] = {"include": settings.include, "exclude": settings.exclude}
    if settings.kind == "picks":
        quotas = [_quota(each, ratings) for each in settings.quotas]
        return ratings, PublicGoods(ratings.values, settings.k, quotas=quotas, **pins)
    if settings.kind == "budget":
        if settings.budget is None:
            raise InputError(message("There is no budget."))
        unit, limit, costs = _in_steps(settings.budget, ratings, settings.include)
        instance = PublicGoods(ratings.values, costs=costs, budget=limit, **pins)
        return replace(ratings, money_unit=unit), instance
    if settings.include or settings.exclude:
        raise InputError(message("Pins and vetoes go only with a number of picks or a budget."))
    if settings.kind == "private":
        return ratings, PrivateGoods(ratings.values)
    return _decisions(ratings)


def _quota(quota: CategoryQuota, ratings: Ratings) -> Quota:
    categories = enumerate(ratings.categories or ())
    goods = [good for good, names in categories if quota.category in names]
    return Quota(goods, at_least=quota.at_least, at_most=quota.at_most, name=quota.category)


def _in_steps(
    budget: Budget, ratings: Ratings, pinned: Sequence[int]
) -> tuple[int, int, list[int]]:
    """The steps in one unit of money, and the budget and the costs in whole steps."""
    amounts = [budget.limit, *budget.costs]
    exact = list(map(Fraction, amounts))
    unit = math.lcm(*(amount.denominator for amount in exact))
    limit, *costs = steps = [int(amount * unit) for amount in exact]
    if max(steps) > MAX_MONEY:
        names = [
            message("The budget"),
            *(message("The cost of %(item)s", item=quote(item)) for item in ratings.items),
        ]
        amount, step = names[steps.index(max(steps))], 1 / Decimal(unit)
        if unit > 1:
            raise InputError(
                message(
                    "%(amount)s is over the limit of %(limit)s steps of %(step)s. Round the "
                    "amounts.",
                    amount=amount,
                    limit=number(MAX_MONEY),
                    step=step,
                )
            )
        raise InputError(
            message(
                "%(amount)s is over the limit of %(limit)s.", amount=amount, limit=number(MAX_MONEY)
            )
        )
    if (over := sum(budget.costs[good] for good in pinned) - budget.limit) > 0:
        pins = [quote(ratings.items[good]) for good in pinned]
        raise InputError(
            message(
                "What is pinned costs %(number)s more than the budget: %(list)s.",
                number=number(over),
                list=listing(pins),
            )
        )
    return unit, limit, costs


def _decisions(ratings: Ratings) -> tuple[Ratings, Instance]:
    if ratings.questions is None:
        raise InputError(message("No item names the question that it answers."))
    issues: dict[str, list[int]] = {}
    for column, question in enumerate(ratings.questions):
        issues.setdefault(question, []).append(column)
    values = np.asarray(ratings.values)
    order = [column for columns in issues.values() for column in columns]
    grouped = Ratings(
        members=ratings.members,
        items=[ratings.items[column] for column in order],
        values=values[:, order],
        unit=ratings.unit,
        rated=None if ratings.rated is None else ratings.rated[:, order],
        questions=[ratings.questions[column] for column in order],
    )
    return grouped, PublicDecisions([values[:, columns] for columns in issues.values()])
