"""The plain poll: pick k of the items."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext_lazy

from allocation.rules import NASH_EJR
from fairvote.languages.wording import storable_gettext as _
from fairvote.polls.item_draft import ItemEdit, Status

from .base import Kind, Problems, Shown, Terms


class Picks(Kind):
    name, label = "picks", gettext_lazy("Pick a few")
    purpose = gettext_lazy("The best few from a list: books, dinners, films.")
    title_example = gettext_lazy("Books for the spring")
    items_label = gettext_lazy("Items to choose from")
    items_help = gettext_lazy("One on each line. You can paste a list.")
    items_example = gettext_lazy("Middlemarch\nDune\nBeloved")
    full_line = gettext_lazy("Dune | Long, but quick to read | https://example.org/dune")
    items_title = gettext_lazy("Items and picks")
    terms: tuple[str, ...] = ("k",)
    usual_rule = NASH_EJR.name
    takes_pins = takes_dates = True
    has_uneven_shares = False

    def _term_problems(self, terms: Terms, items: Sequence[ItemEdit]) -> Problems:
        return {"k": _pick_problems(terms, items)}

    def snapshot_fields(self, terms: Terms) -> dict[str, Any]:
        return {}

    def ideal_list(self, ranked: list[Shown], picks: int) -> list[Shown] | None:
        return ranked[:picks]

    def turns(self, voters: int, items: int, picks: int) -> range:
        return range(1, picks // voters + 1)


def _pick_problems(terms: Terms, goods: Sequence[ItemEdit]) -> Iterator[str]:
    k, statuses = terms.k, Counter(good.status for good in goods)
    pinned = statuses[Status.PINNED]
    left = pinned + statuses[Status.RUNNING]
    figures = {"k": k, "pinned": pinned, "left": left}
    if k is None:
        yield _("Say how many to pick.")
    elif k < 1:
        yield _("Pick at least one item.")
    elif pinned > k:
        message = _("The poll would pick %(k)d, with %(pinned)d pinned. Pick more, or pin fewer.")
        yield message % figures
    elif left < k:
        yield _("The poll would pick %(k)d of only %(left)d. Pick fewer, or add items.") % figures


PICKS = Picks()
