"""The serializers of the API's request bodies. They check shapes; operations check values."""

from typing import Any

from django.utils.translation import gettext_lazy
from rest_framework import serializers

from allocation.rules import RULES
from fairvote.polls import limits
from fairvote.polls.kinds import KINDS
from fairvote.polls.models import Good, Poll
from fairvote.polls.operations import PLAIN_SETTINGS, ItemDraft, Keep
from fairvote.polls.rhythm import DAYS, Every
from fairvote.polls.scales import BallotStyle
from fairvote.tokens import TOKEN_PATTERN

from .fields import (
    Body,
    ClockTime,
    Flag,
    ListOf,
    Moment,
    Money,
    OneOf,
    RatingsById,
    Text,
    Whole,
    name,
)


def picks(**options: Any) -> Whole:
    return Whole(min_value=1, max_value=limits.MAX_ITEMS, help_text="How many to pick.", **options)


def rule() -> OneOf:
    return OneOf(list(RULES), required=False)


def categories(**options: Any) -> ListOf:
    return ListOf(child=name(), max_length=limits.MAX_CATEGORIES, **options)


def kind() -> OneOf:
    return OneOf(list(KINDS), required=False, help_text="Default: what the other fields imply.")


def plain_settings(**options: Any) -> dict[str, Any]:
    """A field of the right JSON type for each setting that needs no field of its own."""
    types = {"BooleanField": Flag, "CharField": Text}
    stored = (Poll._meta.get_field(each.name) for each in PLAIN_SETTINGS)
    return {field.name: types.get(field.get_internal_type(), Whole)(**options) for field in stored}


class Quota(Body):
    category = name()
    at_least = Whole(min_value=0, max_value=limits.MAX_ITEMS, default=0)
    at_most = Whole(min_value=0, max_value=limits.MAX_ITEMS, allow_null=True, default=None)


class Terms(Body):
    k = picks(required=False)
    budget = Money(required=False)
    currency = Text(required=False, allow_blank=True, max_length=limits.MAX_CURRENCY_LENGTH)
    quotas = ListOf(child=Quota(), max_length=limits.MAX_QUOTAS, required=False)


class NewItem(Body):
    question = name(required=False, help_text="In decisions: the question that it answers.")
    name = name()
    note = Text(required=False, allow_blank=True, max_length=limits.MAX_NOTE_LENGTH)
    link = Text(required=False, allow_blank=True, max_length=limits.MAX_LINK_LENGTH)
    cost = Money(required=False, help_text="Under a budget.")
    categories = categories(required=False, help_text="In a poll with quotas.")


class ItemOrName(NewItem):
    """An item's name, or an object that gives its details too."""

    def to_internal_value(self, data: Any) -> ItemDraft:
        if isinstance(data, dict):
            return ItemDraft(**super().to_internal_value(data))
        return ItemDraft(self.fields["name"].run_validation(data))


class ItemChange(NewItem):
    name = name(required=False)
    status = OneOf(Good.Status.values, required=False)


class Privacy(Body):
    ratings_public = Flag(required=False, help_text="Members see each other's ratings.")
    live_results = Flag(required=False, help_text="The result shows before the close.")
    secret_ballots = Flag(
        required=False, help_text="Not even the organizer sees ratings. It cannot be undone."
    )


class NewPoll(Terms, Privacy):
    title = name()
    kind = kind()
    items = ListOf(
        child=ItemOrName(), max_length=limits.MAX_ITEMS, help_text="Empty only with nominations."
    )
    nominations = Flag(required=False, help_text="Members add items until the rating is started.")
    nomination_limit = Whole(required=False, min_value=1, max_value=limits.MAX_SUGGESTIONS)
    fixed_order = Flag(required=False, help_text="Every ballot has the items in the order given.")
    members = ListOf(child=name(), max_length=limits.MAX_MEMBERS, required=False)
    rule = rule()
    ballot_style = OneOf(BallotStyle.values, required=False)
    max_rating = Whole(required=False, min_value=1, max_value=limits.MAX_RATING)


class PollChange(Terms, Privacy):
    title = name(required=False)
    rule = rule()
    deadline = Moment(required=False, allow_null=True)
    rating_starts = Moment(required=False, allow_null=True, help_text="When nominations end.")
    time_zone = name(required=False, help_text="The IANA zone in which the pages show times.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | plain_settings(required=False)


class NextRound(Terms, Privacy):
    title = name()
    rule = rule()
    keep = OneOf(Keep.values, required=False, help_text="Which items go on. Default: unpicked.")
    items = ListOf(child=ItemOrName(), max_length=limits.MAX_ITEMS, required=False)
    nominations = Flag(required=False, help_text="Default: as last time, unless items are given.")
    carry_ratings = Flag(required=False, help_text="Default: true.")


class StartRating(Body):
    k = picks(required=False)


class ItemOrder(serializers.Serializer[Any]):
    order = serializers.ChoiceField(
        ["typed", "own"], default="typed", help_text="`own` is the order on a member's ballot."
    )


class Schedule(Body):
    first = ClockTime()
    every = OneOf(Every.values)
    time_zone = name()


class RoundRhythm(Schedule):
    days = Whole(min_value=1, max_value=max(DAYS.values()), help_text="How long a round is open.")


class DateChange(Body):
    at = ClockTime(required=False)
    is_done = Flag(required=False)
    swap_with = Whole(
        required=False, min_value=1, max_value=2**63 - 1, help_text="Another pick's id."
    )
    skip = Flag(required=False, help_text="This pick and the later ones move on by one date.")


class DeviceCode(Body):
    code = Text(min_length=1, max_length=40)


class Ballot(Body):
    ratings = RatingsById(help_text="By the item's id. Null means unrated.")


class GroupChange(Body):
    name = name(required=False)
    by_invitation = Flag(required=False)
    carry_over = Flag(required=False, help_text="Under nash-ejr, rounds count the earlier ones.")


class MemberName(Body):
    name = name()


class Joining(MemberName):
    token = serializers.RegexField(
        f"^{TOKEN_PATTERN}$",
        help_text="The last part of `share_url`.",
        error_messages={"invalid": gettext_lazy("Give only the last part of the group's link.")},
    )


class Invitation(Body):
    token = serializers.RegexField(
        f"^{TOKEN_PATTERN}$", help_text="The token that the organizer sent."
    )


class Removal(Body):
    from_results = serializers.BooleanField(
        default=False, help_text="Erase them from earlier results too."
    )
