"""The flags that say what is to be chosen: k items, a budget's worth, answers or owners."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from allocation.errors import InputError
from allocation.formats import Budget, CategoryQuota, Fact, Reading, Settings
from allocation.formats.common.names import key, listing, quote
from allocation.ratings import Ratings

Flags = dict[str, Any]


def add_model_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what to choose (an export or a .pb file has its own)")
    kinds = group.add_mutually_exclusive_group()
    kinds.add_argument("--k", type=int, help="pick K items")
    kinds.add_argument(
        "--budget",
        type=_amount,
        metavar="B",
        help="pick items that cost at most B in all; a table needs a row or column Cost",
    )
    kinds.add_argument(
        "--decisions",
        action="store_true",
        help="pick one answer to each question; name the items as in 'Where: Rome'",
    )
    kinds.add_argument("--private", action="store_true", help="give each item to one member")
    for end in "least", "most":
        group.add_argument(
            f"--at-{end}",
            action="append",
            type=_quota,
            metavar="CATEGORY=N",
            help=f"at {end} N of the K picks have this; a table needs a row or column Category",
        )


def wanted_facts(flags: Flags) -> list[Fact]:
    wanted: dict[Fact, object] = {
        "cost": flags["budget"] is not None,
        "category": flags["at_least"] or flags["at_most"],
        "question": flags["decisions"],
    }
    return [fact for fact, is_wanted in wanted.items() if is_wanted]


def chosen_settings(reading: Reading, flags: Flags) -> Settings:
    """The file's settings, with what the flags change."""
    ratings = reading.ratings
    given = {name: flags[name] for name in ("rule", "seed") if flags[name] is not None}
    settings = replace(reading.settings, **given)
    if flags["k"] is not None:
        settings = replace(settings, kind="picks", k=flags["k"])
    elif flags["budget"] is not None:
        budget = _budget(flags["budget"], ratings, settings)
        settings = replace(settings, kind="budget", k=None, budget=budget)
    elif flags["decisions"] or flags["private"]:
        settings = replace(settings, kind="private" if flags["private"] else "decisions", k=None)
    settings = replace(settings, quotas=tuple(_quotas(ratings, settings, flags)))
    _check(ratings, settings)
    return settings.with_usable_standing()


def _check(ratings: Ratings, settings: Settings) -> None:
    k, items = settings.k, len(ratings.items)
    if not ratings.members:
        raise InputError("The poll has no members yet, so there is nothing to choose.")
    if not items:
        raise InputError("The poll has no items yet, so there is nothing to choose.")
    if settings.kind != "picks":
        return
    if k is None:
        raise InputError(
            f"Give --k: how many of the {items:,} items to pick. "
            "Or give --budget, --decisions or --private."
        )
    if not 1 <= k <= items:
        raise InputError(f"--k is {k}, but it must be from 1 to {items}, the number of items.")


def _budget(limit: Decimal, ratings: Ratings, settings: Settings) -> Budget:
    if ratings.costs is None:
        raise InputError(
            "--budget needs each item's cost. "
            "In a table, add a row or a column that starts with Cost."
        )
    if settings.budget and settings.budget.limit == limit:
        return settings.budget
    # What a real election funded says nothing about another budget.
    return Budget(limit, tuple(ratings.costs), ratings.currency)


def _quotas(ratings: Ratings, settings: Settings, flags: Flags) -> Iterator[CategoryQuota]:
    quotas = {quota.category: quota for quota in settings.quotas}
    known = dict.fromkeys(name for names in ratings.categories or () for name in names)
    for end in "at_least", "at_most":
        for typed, count in flags[end] or ():
            if not known:
                raise InputError(
                    "A quota needs the items' categories. "
                    "In a table, add a row or a column that starts with Category."
                )
            name = typed if typed in known else next((n for n in known if key(n) == key(typed)), "")
            if not name:
                names = listing(map(quote, known), 20)
                raise InputError(f"No item has the category {quote(typed)}: only {names}.")
            quotas[name] = replace(quotas.get(name, CategoryQuota(name)), **{end: count})
    yield from quotas.values()


def _amount(text: str) -> Decimal:
    """The amount of --budget. Three decimals are refused, since 1.000 may mean a thousand."""
    if not re.fullmatch(r"[0-9]{1,18}(\.[0-9]{1,2})?", text):
        raise ArgumentTypeError(f"must be an amount such as 1200 or 1200.50, not {quote(text)}")
    return Decimal(text)


def _quota(text: str) -> tuple[str, int]:
    if not (found := re.fullmatch(r"(.*\S)\s*=\s*([0-9]{1,9})", text)):
        raise ArgumentTypeError(
            f"must be a category and a number, as in Poetry=2, not {quote(text)}"
        )
    return found[1], int(found[2])
