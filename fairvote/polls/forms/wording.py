"""What the forms say for each kind of poll."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

from fairvote.polls.kinds import Kind

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Wording:
    #: What the kind is for, where it is chosen.
    purpose: "StrOrPromise"
    title_example: "StrOrPromise"
    items_label: "StrOrPromise"
    items_help: "StrOrPromise"
    items_example: "StrOrPromise"
    #: A line with a note and a link.
    full_line: "StrOrPromise"
    #: The page on which the items are changed.
    items_title: "StrOrPromise"


WORDING: dict[str, Wording] = {
    Kind.PICKS: Wording(
        _("The best few from a list: books, dinners, films."),
        _("Books for the spring"),
        _("Items to choose from"),
        _("One on each line. You can paste a list."),
        _("Middlemarch\nDune\nBeloved"),
        _("Dune | Long, but quick to read | https://example.org/dune"),
        _("Items and picks"),
    ),
    Kind.BUDGET: Wording(
        _("Items have costs, and the money is limited."),
        _("Our holiday kitty"),
        _("Items and their costs"),
        _("One on each line, with its cost after a colon."),
        _("Boat trip: 120\nMuseum: 45.50\nPizza night: 60"),
        _("Boat trip: 120 | Half a day | https://example.org/boats"),
        _("Items and budget"),
    ),
    Kind.QUOTAS: Wording(
        _("With limits, such as at most two thrillers."),
        _("Books for the year"),
        _("Items and their categories"),
        _("One on each line: its name, a bar and any categories."),
        _("Gone Girl | Thriller\nRebecca | Thriller, Classic\nEmma | Classic"),
        _("Emma | Classic | A comedy | https://example.org/emma"),
        _("Items and limits"),
    ),
    Kind.DECISIONS: Wording(
        _("Where, when and what to eat: one answer each."),
        _("Our weekend away"),
        _("Questions and their answers"),
        _("End each question with “?”, and list its answers under it."),
        _("Where?\nCoast\nHills\nWhen?\nMay\nJune"),
        _("Coast | Two hours by train | https://example.org/coast"),
        _("Questions and answers"),
    ),
    Kind.PRIVATE: Wording(
        _("Each item goes to one person: heirlooms, say."),
        _("Things from the old house"),
        _("Items to share out"),
        _("One on each line. Each goes to one person."),
        _("Piano\nClock\nPhoto albums"),
        _("Piano | Needs tuning | https://example.org/piano"),
        _("Items"),
    ),
}
