"""The base class of the kinds of poll. CONTRIBUTING.md shows how to add a kind."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

from django.utils.text import Truncator
from django.utils.translation import gettext_lazy

from allocation.formats import Fact
from allocation.ratings import Ratings
from allocation.rules import DEFAULT_RULE, RULES, rules_for
from fairvote.languages.wording import storable_gettext as _
from fairvote.languages.wording import storable_ngettext as ngettext
from fairvote.polls.item_draft import (
    ItemDraft,
    ItemEdit,
    Status,
    answer_label,
    note_and_link_problems,
)
from fairvote.polls.limits import MAX_CELLS, MAX_ITEMS
from fairvote.polls.pasted_items import read_item, split_lines
from fairvote.polls.validation import check, choice_problems

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise as Text

#: Error messages, by the name of the field that they are about.
Problems = dict[str, Iterable[str]]
Shown = TypeVar("Shown", bound=ItemDraft)


class QuotaEntry(TypedDict):
    category: str
    at_least: int
    at_most: int | None


@dataclass(frozen=True)
class Terms:
    """What a poll's result must keep to. The budget is in cents."""

    kind: str
    k: int | None
    budget: int | None
    currency: str
    quotas: Sequence[QuotaEntry]


class Kind:
    """A kind of poll. It rewords sentences in templates/polls/sentences/kinds/NAME.html."""

    name: str
    label: "Text"
    #: The words on its forms. `full_line` is a sample item with every detail, and `items_title`
    #: is the heading of the page on which the organizer edits the items.
    purpose: "Text"
    title_example: "Text"
    items_label: "Text"
    items_help: "Text"
    items_example: "Text"
    full_line: "Text"
    items_title: "Text"
    #: The names of the fields of `Terms` that this kind uses.
    terms: tuple[str, ...] = ()
    #: The field that an item has beyond its name, note and link: cost, categories or question.
    item_field = ""
    #: What an uploaded table must say about each item, in the words of `allocation.formats`.
    facts: tuple[Fact, ...] = ()
    takes_pins = False
    #: Whether its picks are things to do one after another, which can be given dates.
    takes_dates = False
    #: Whether its items stand alone, so that members can nominate them and see them in any order.
    has_loose_items = True
    close_label: "Text" = gettext_lazy("Close the poll and pick")
    #: The rule that the pages propose. The API and the command default to `auto` in every kind.
    usual_rule = DEFAULT_RULE
    #: True if every item goes to one member, so that the result names owners and leaves none out.
    has_owners = False
    #: True if some members can have a round-robin share while others have none.
    has_uneven_shares = True
    #: True if the next round offers all the items by default, and not only those left out.
    repeats_items = False

    @property
    def model(self) -> str:
        """The library's name for this kind of problem, which snapshots and exports use too."""
        return self.name

    def __str__(self) -> str:
        return self.name

    def rule_problems(self, name: str) -> Iterable[str]:
        if (rule := RULES.get(name)) and rule.needs and not rule.suits(self.name):
            return [_(rule.needs.refusal) % {"rule": _(rule.title)}]
        return choice_problems(name, rules_for(self.name))

    def nomination_problems(self, nominations: bool) -> Iterator[str]:
        if nominations and not self.has_loose_items:
            yield _("This kind of poll cannot begin with nominations. It can take suggestions.")

    def read_items(self, text: str, currency: str = "") -> list[ItemDraft]:
        """Read the items of a pasted list."""
        return [read_item(cells) for cells in split_lines(text)]

    def describe(self, items: list[ItemDraft], file: Ratings) -> list[ItemDraft]:
        """Add to a file's items the costs, categories or questions that this kind uses."""
        return items

    def item_problems(self, item: ItemDraft) -> Iterator[str]:
        named = {"name": Truncator(item.name).chars(40)}
        if item.cost is not None and self.item_field != "cost":
            yield _("“%(name)s” has a cost, but the poll has no budget.") % named
        if item.categories and self.item_field != "categories":
            yield _("“%(name)s” has categories, but this poll has none.") % named
        if item.question and self.item_field != "question":
            yield _("“%(name)s” has a question, but this poll has none.") % named
        yield from self._field_problems(item, named)
        yield from note_and_link_problems(item)

    def _field_problems(self, item: ItemDraft, named: dict[str, str]) -> Iterable[str]:
        return ()

    def check_terms(
        self, terms: Terms, items: Sequence[ItemEdit], *, members: int, unfinished: bool = False
    ) -> None:
        """Raise a `ValidationError` unless some result obeys the terms and every pin and veto.

        A list that is `unfinished` may still be too short, or lack a category.
        """
        listed = [item for item in items if item.status != Status.WITHDRAWN]
        if unfinished:
            missing = min(terms.k or 1, MAX_ITEMS) - sum(i.status != Status.VETOED for i in listed)
            listed += [ItemEdit("", cost=0)] * missing
        size = {"items": self.size_problems(len(listed), members)}
        check(**self.unused_terms(vars(terms)) | self._term_problems(terms, listed) | size)
        check(**{} if unfinished else self._conflicts(terms, listed))

    def unused_terms(self, terms: Mapping[str, Any]) -> Problems:
        """A problem for each term that is given although this kind has no use for it."""
        messages = {
            "k": _("This kind of poll has no number of picks."),
            "budget": _("This kind of poll has no budget."),
            "currency": _("This kind of poll has no budget."),
            "quotas": _("This kind of poll has no limits on categories."),
        }
        given = (name for name in messages if terms.get(name) not in (None, "", [], ()))
        return {name: [messages[name]] for name in given if name not in self.terms}

    def _term_problems(self, terms: Terms, items: Sequence[ItemEdit]) -> Problems:
        return {}

    def _conflicts(self, terms: Terms, items: Sequence[ItemEdit]) -> Problems:
        """Find conflicts between the terms. It is called once each term alone has passed."""
        return {}

    def size_problems(self, items: int, members: int) -> Iterator[str]:
        if items * members > MAX_CELLS:
            message = ngettext(
                "A poll of %(count)d members can have at most %(most)d items.",
                "A poll of %(count)d members can have at most %(most)d items.",
                members,
            )
            yield message % {"count": members, "most": MAX_CELLS // members}
        if not items and "k" not in self.terms:
            yield _("The poll needs at least one item.")

    def snapshot_fields(self, terms: Terms) -> dict[str, Any]:
        """The fields, other than `k`, in which a snapshot or an export holds the kind and terms."""
        return {"kind": self.name}

    def questions(self, items: Sequence[Any]) -> list[str]:
        """The questions that a result answers, in order, given a snapshot's items."""
        return []

    def label_pick(self, question: str, name: str) -> str:
        """One entry of a report's `selected`, as people read it."""
        return answer_label(question, name)

    def ideal_list(self, ranked: list[Shown], picks: int) -> list[Shown] | None:
        """What a member would choose alone, given their ranking. None if that takes a search."""
        return None

    def turns(self, voters: int, items: int, picks: int) -> range:
        """The places in `ideal_list`, from 1, that add up to the member's round-robin share."""
        return range(0)
