"""A budget: items have costs, and the picks must fit the money."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy

from allocation.ratings import Ratings
from fairvote.languages.wording import storable_gettext as _
from fairvote.polls.item_draft import ItemDraft, ItemEdit, Status
from fairvote.polls.limits import MAX_CENTS
from fairvote.polls.money import (
    Amount,
    in_cents,
    is_currency,
    is_unclear,
    read_amount,
    spell_amount,
)
from fairvote.polls.pasted_items import read_item, split_lines
from fairvote.polls.validation import check

from .base import Kind, Problems, Terms

BEFORE_A_COST = re.compile(r"(?:[:,\u060c]| [-\u2013])? |\uff1a ?")
MOST_WORDS_IN_A_COST = 6


class Budget(Kind):
    name, label = "budget", gettext_lazy("Spend a budget")
    purpose = gettext_lazy("Items have costs, and the money is limited.")
    title_example = gettext_lazy("Our holiday kitty")
    items_label = gettext_lazy("Items and their costs")
    items_help = gettext_lazy("One on each line, with its cost after a colon.")
    items_example = gettext_lazy("Boat trip: 120\nMuseum: 45.50\nPizza night: 60")
    full_line = gettext_lazy("Boat trip: 120 | Half a day | https://example.org/boats")
    items_title = gettext_lazy("Items and budget")
    terms = ("budget", "currency")
    item_field, facts = "cost", ("cost",)
    takes_pins = takes_dates = True
    close_label = gettext_lazy("Close the poll and spend")

    def read_items(self, text: str, currency: str = "") -> list[ItemDraft]:
        return [_with_cost(cells, currency) for cells in split_lines(text)]

    def describe(self, items: list[ItemDraft], file: Ratings) -> list[ItemDraft]:
        if file.costs is None:
            raise ValidationError({"file": _("A budget needs a row or column headed Cost.")})
        pairs = list(zip(items, file.costs, strict=True))
        message = _("“%(name)s” costs %(cost)s, which is not a whole number of cents.")
        check(file=(message % {"name": d, "cost": cost} for d, cost in pairs if cost * 100 % 1))
        return [replace(item, cost=in_cents(cost)) for item, cost in pairs]

    def _field_problems(self, item: ItemDraft, named: dict[str, str]) -> Iterable[str]:
        if item.cost is None or not 0 <= item.cost <= MAX_CENTS:
            message = _("“%(name)s” needs a cost, from 0 to %(most)s.")
            yield message % {**named, "most": spell_amount(MAX_CENTS)}

    def _term_problems(self, terms: Terms, items: Sequence[ItemEdit]) -> Problems:
        hint = _("A currency is a sign or a short code, such as € or CHF.")
        currency = [] if is_currency(terms.currency) else [hint]
        return {"budget": _budget_problems(terms, items), "currency": currency}

    def snapshot_fields(self, terms: Terms) -> dict[str, Any]:
        return {"kind": self.name, "budget_cents": terms.budget, "currency": terms.currency}


def amount_in(text: str, currency: str) -> Amount:
    """Read an amount of money. It may leave out the poll's `currency`, but not name another."""
    figures = {"text": Truncator(text).chars(40), "currency": currency}
    if is_unclear(text):
        message = _("“%(text)s” could be thousands or decimals. Write it like 1200 or 1.20.")
        raise ValidationError(message % figures)
    amount = read_amount(text)
    if amount is None:
        message = _("“%(text)s” is not an amount. Write it like 40, 1200 or 12.50.")
        raise ValidationError(message % figures)
    if currency and amount.currency.casefold() not in ("", currency.casefold()):
        message = _("“%(text)s” is not in this poll's currency, which is %(currency)s.")
        raise ValidationError(message % figures)
    return Amount(amount.cents, currency or amount.currency)


def currency_of(text: str) -> str:
    """The first currency that any cost in a pasted list names, or "" if none does."""
    try:
        rows = split_lines(text)
    except ValidationError:  # `read_items` says why.
        return ""
    amounts = (read_amount(_cost_apart(cells, "")[1]) for cells in rows)
    return next((amount.currency for amount in amounts if amount and amount.currency), "")


def _cost_apart(cells: list[str], currency: str) -> list[str]:
    """Split a line's cells into its name, its cost and the rest.

    A bar is hard to type on a phone, so a colon or a currency sign also marks a cost. A bare number
    does not, or "Apollo 13" would cost 13.
    """
    first, *rest = [*cells, ""]
    # Any mark will do to find a cost. `amount_in` refuses one that is unclear.
    if read_amount(rest[0], "point"):
        return [first, *rest]
    for gap in list(BEFORE_A_COST.finditer(first))[-MOST_WORDS_IN_A_COST:]:
        if amount := read_amount(first[gap.end() :], "point"):
            has_sign = any(unicodedata.category(char) == "Sc" for char in amount.currency)
            is_ours = amount.currency.casefold() == currency.casefold() != ""
            is_marked, cost = bool(gap[0].strip()), first[gap.end() :]
            if not is_marked and re.match(r"\d+ \d", cost):
                break  # In "Apollo 13 200 €", the 13 could belong to either.
            if has_sign or is_ours or (is_marked and not amount.currency):
                return [first[: gap.start()].rstrip(), cost, *rest]
    return [first, *rest]


def _with_cost(cells: list[str], currency: str) -> ItemDraft:
    name, cost, *rest = _cost_apart(cells, currency)
    if not cost:
        message = _(
            "“%(name)s” has no cost that is clear. Write it like “Boat trip: 1200” or “Tea: 2.50”."
        )
        raise ValidationError(message % {"name": Truncator(name).chars(40)})
    return replace(read_item([name, *rest]), cost=amount_in(cost, currency).cents)


def _budget_problems(terms: Terms, goods: Sequence[ItemEdit]) -> Iterator[str]:
    def spelled(**amounts: int) -> dict[str, str]:
        return {name: spell_amount(cents, terms.currency) for name, cents in amounts.items()}

    budget = terms.budget
    costs = [good.cost or 0 for good in goods if good.status != Status.VETOED]
    pinned = sum(good.cost or 0 for good in goods if good.status == Status.PINNED)
    if budget is None or not 0 < budget <= MAX_CENTS:
        yield _("Give a budget above 0, of at most %(most)s.") % spelled(most=MAX_CENTS)
    elif pinned > budget:
        yield _(
            "The pinned items would cost %(cost)s, and the budget is %(budget)s. "
            "Raise it, or pin fewer."
        ) % spelled(cost=pinned, budget=budget)
    elif goods and not costs:
        yield _("Every item would be vetoed, so there would be nothing to pick.")
    elif costs and min(costs) > budget:
        yield _(
            "A budget of %(budget)s would buy nothing: the cheapest item costs %(cost)s."
        ) % spelled(cost=min(costs), budget=budget)


BUDGET = Budget()
