"""Reading a pasted list: one item a line, as `name | note | link`, or just the name.

A cost or categories follow the name. A question has a line of its own, above its answers.
"""

import re
import unicodedata
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fairvote.polls.kinds import Kind
from fairvote.polls.limits import MAX_ITEMS, MAX_LINE_LENGTH, MAX_NAME_LENGTH
from fairvote.polls.money import read_amount
from fairvote.polls.operations import ItemDraft

from .fields import amount_in, split_categories

# A tab is what a spreadsheet pastes. A bar needs a space beside it, so that "AC|DC" stays whole.
SEPARATOR = re.compile(r"\t|(?<=\s)\||\|(?=\s|$|https?://)")
LINK = re.compile(r"(?<!\S)(?:\((https?://\S+)\)|(https?://\S+))$", re.IGNORECASE)
LEADS_TO_A_LINK = " :,-\N{EN DASH}\N{EM DASH}"
BEFORE_A_COST = re.compile(r"(?:[:,]| [-\u2013])? ")
MOST_WORDS_IN_A_COST = 6
ENDS_A_QUESTION = ("?", ":", "\N{FULLWIDTH QUESTION MARK}", "\N{ARABIC QUESTION MARK}")


def read_items(text: str, kind: str = Kind.PICKS, currency: str = "") -> list[ItemDraft]:
    rows = _rows(text)
    if kind == Kind.BUDGET:
        return [_with_cost(cells, currency) for cells in rows]
    if kind == Kind.QUOTAS:
        return [_with_categories(cells) for cells in rows]
    return _answers(rows) if kind == Kind.DECISIONS else [_item(cells) for cells in rows]


def currency_of(text: str) -> str:
    """The first that a cost in this list names."""
    try:
        rows = _rows(text)
    except ValidationError:  # `read_items` says why.
        return ""
    amounts = (read_amount(_cost_apart(cells, "")[1]) for cells in rows)
    return next((amount.currency for amount in amounts if amount and amount.currency), "")


def _rows(text: str) -> list[list[str]]:
    """What is far past the limits is refused here, since reading it would take seconds."""
    lines = list(filter(str.strip, text.splitlines()))
    if len(lines) > 2 * MAX_ITEMS:  # Each item may have a question's line above it.
        message = _("The limit is %(limit)d, and this list has %(count)d.")
        raise ValidationError(message % {"limit": MAX_ITEMS, "count": len(lines)})
    if max(map(len, lines), default=0) > MAX_LINE_LENGTH:
        message = _("A line can have at most %(limit)s characters. Put each item on its own.")
        raise ValidationError(message % {"limit": f"{MAX_LINE_LENGTH:,}"})
    rows = ([cell.strip() for cell in SEPARATOR.split(line)] for line in lines)
    return [cells for cells in rows if any(cells)]


def _cost_apart(cells: list[str], currency: str) -> list[str]:
    """A bar is hard to find on a phone, so a colon or a currency sign sets a cost apart too.

    A bare number does not, or Apollo would cost 13.
    """
    first, *rest = [*cells, ""]
    if read_amount(rest[0]):
        return [first, *rest]
    for gap in list(BEFORE_A_COST.finditer(first))[-MOST_WORDS_IN_A_COST:]:
        if amount := read_amount(first[gap.end() :]):
            has_sign = any(unicodedata.category(char) == "Sc" for char in amount.currency)
            is_ours = amount.currency.casefold() == currency.casefold() != ""
            is_marked, cost = bool(gap[0].strip()), first[gap.end() :]
            if not is_marked and re.match("[0-9]+ [0-9]", cost):
                break  # In "Apollo 13 200 €", the 13 could belong to either.
            if has_sign or is_ours or (is_marked and not amount.currency):
                return [first[: gap.start()], cost, *rest]
    return [first, *rest]


def _with_cost(cells: list[str], currency: str) -> ItemDraft:
    name, cost, *rest = _cost_apart(cells, currency)
    if not cost:
        message = _(
            "“%(name)s” has no cost that is clear. Write it like “Boat trip: 1200” or “Tea: 2.50”."
        )
        raise ValidationError(message % {"name": Truncator(name).chars(40)})
    return replace(_item([name, *rest]), cost=amount_in(cost, currency).cents)


def _with_categories(cells: list[str]) -> ItemDraft:
    name, second, *rest = [*cells, ""]
    if found := LINK.search(second):
        second, rest = second[: found.start()].rstrip(LEADS_TO_A_LINK), [found[0], *rest]
    return replace(_item([name, *rest]), categories=split_categories(second))


def _answers(rows: list[list[str]]) -> list[ItemDraft]:
    questions: list[tuple[str, list[list[str]]]] = []
    for cells in rows:
        if cells[0].endswith(ENDS_A_QUESTION) and not any(cells[1:]):
            questions.append((cells[0].removesuffix(":").strip(), []))
        elif questions:
            questions[-1][1].append(cells)
        else:
            message = _("Put a question above “%(name)s”, on a line that ends with “?” or “:”.")
            raise ValidationError(message % {"name": Truncator(cells[0]).chars(40)})
    for question, answers in questions:
        if not answers:
            message = _("“%(name)s” has no answers. List them under it, one on each line.")
            raise ValidationError(message % {"name": Truncator(question).chars(40)})
    return [
        replace(_item(cells), question=question)
        for question, answers in questions
        for cells in answers
    ]


def _item(cells: list[str]) -> ItemDraft:
    words, link = [], ""
    for cell in cells:
        if not link and (found := LINK.search(cell)):
            link = found[1] or found[2]
            cell = cell[: found.start()].rstrip(LEADS_TO_A_LINK)
        if cell:
            words.append(cell)
    name, *notes = words or [Truncator(link.partition("://")[2]).chars(MAX_NAME_LENGTH)]
    return ItemDraft(name, note=" · ".join(notes), link=link)
