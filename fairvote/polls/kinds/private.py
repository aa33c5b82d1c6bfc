"""Sharing out: each item goes to one member."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext_lazy

from fairvote.languages.wording import storable_gettext as _
from fairvote.polls.limits import MAX_PRIVATE_CELLS

from .base import Kind, Shown


class Private(Kind):
    name, label = "private", gettext_lazy("Share things out")
    purpose = gettext_lazy("Each item goes to one person: heirlooms, say.")
    title_example = gettext_lazy("Things from the old house")
    items_label = gettext_lazy("Items to share out")
    items_help = gettext_lazy("One on each line. Each goes to one person.")
    items_example = gettext_lazy("Piano\nClock\nPhoto albums")
    full_line = gettext_lazy("Piano | Needs tuning | https://example.org/piano")
    items_title = gettext_lazy("Items")
    has_owners = True
    close_label = gettext_lazy("Close the poll and share out")

    def size_problems(self, items: int, members: int) -> Iterator[str]:
        yield from super().size_problems(items, members)
        if items * members > MAX_PRIVATE_CELLS:
            yield _(
                "%(items)d items can be shared out among at most %(most)d members, "
                "and this would make %(members)d."
            ) % {"items": items, "most": MAX_PRIVATE_CELLS // items, "members": members}

    def questions(self, items: Sequence[Any]) -> list[str]:
        return [item["name"] for item in items]  # Each item asks who gets it.

    def label_pick(self, question: str, name: str) -> str:
        return f"{question} → {name}"

    def ideal_list(self, ranked: list[Shown], picks: int) -> list[Shown]:
        return ranked

    def turns(self, voters: int, items: int, picks: int) -> range:
        return range(voters, items + 1, voters)


PRIVATE = Private()
