"""The serializers of the API's responses. Each shapes what is sent, and also its schema."""

from typing import Any

from django.urls import reverse
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from allocation.rules import RULES
from fairvote.languages.wording import translated
from fairvote.polls import models
from fairvote.polls.kinds import KINDS
from fairvote.polls.links import absolute_url
from fairvote.polls.operations import similar_items
from fairvote.polls.policy import ORGANIZER, token_to_send, visible_suggester
from fairvote.polls.scales import BallotStyle

from .fields import Money, Number
from .requests import plain_settings


class Answer(s.Serializer[Any]):
    pass


class Address(s.URLField):
    def to_representation(self, value: str) -> str:
        return absolute_url(self.context["request"], value)


def names(**options: Any) -> s.ListField:
    return s.ListField(child=s.CharField(), **options)


class Detail(Answer):
    detail = s.CharField()


class SearchProgress(Answer):
    state = s.CharField(help_text="waiting (for a worker) or running.")
    attempt = s.IntegerField(help_text="An interrupted calculation is tried again.")
    seconds = s.FloatField(help_text="How long the search has run.")
    time_limit = s.FloatField(allow_null=True, help_text="When the search stops at the latest.")
    selected = names(allow_null=True, help_text="The best found so far. It is not final.")
    questions = names(allow_null=True, help_text="What `selected` answers, as in a result.")


class Pending(Detail):
    progress = SearchProgress(allow_null=True)


class PendingSolve(Pending):
    url = Address(help_text="Read this until it answers 200.")


class ImportProgress(Answer):
    step = s.CharField(help_text="waiting (for a worker), reading, checking or storing.")
    done = s.IntegerField(help_text="Of `total`: the polls checked, or the ratings stored.")
    total = s.IntegerField()


class PendingImport(Detail):
    progress = ImportProgress()
    url = Address(help_text="Read this until it answers 200.")


class BallotItem(Answer):
    id = s.IntegerField()
    name = s.CharField()
    note = s.CharField(allow_blank=True)
    link = s.CharField(allow_blank=True)
    cost = Money(allow_null=True)
    categories = names()
    question = s.CharField(allow_blank=True)
    renamed_from = names(help_text="Other names under which it was rated. Typos are left out.")


class Item(BallotItem):
    status = s.ChoiceField(models.Good.Status.values)
    suggested_by = s.SerializerMethodField(help_text="A member's id. Only the organizer is told.")

    is_own = s.SerializerMethodField(help_text="The member who asks nominated or suggested it.")

    def get_is_own(self, good: models.Good) -> bool:
        return bool(self.context["request"].auth.viewer.is_member(good.suggested_by_id))

    def get_suggested_by(self, good: models.Good) -> int | None:
        return visible_suggester(self.context["request"].auth.viewer, good)


class AddedItem(Item):
    similar = s.SerializerMethodField(help_text="The names of items that may be the same thing.")

    def get_similar(self, good: models.Good) -> list[str]:
        return [each.name for each in similar_items(good.poll, good.as_edit(), but=good.pk)]


class Rhythm(Answer):
    first = s.CharField(help_text="What the clocks in `time_zone` show.")
    every = s.CharField()
    time_zone = s.CharField()


class Date(Answer):
    item = s.IntegerField(source="good_id")
    name = s.CharField(source="good.name")
    at = s.DateTimeField()
    is_done = s.BooleanField()


class Dates(Answer):
    schedule = Rhythm(allow_null=True)
    dates = Date(many=True, help_text="In order of time. Empty until the poll has its picks.")


class NewCode(Answer):
    code = s.CharField(help_text="It works once, within ten minutes.")


class Handover(Answer):
    token = s.CharField()
    url = Address()
    is_organizer = s.BooleanField()


class Member(Answer):
    id = s.IntegerField()
    name = s.CharField()
    token = s.CharField()
    url = Address()
    joined_at = s.DateTimeField(allow_null=True, help_text="When they joined by the group's link.")
    is_invited = s.BooleanField(help_text="Their token is an invitation, not yet accepted.")


class ListedMember(Member):
    """A member as the organizer sees them. With secret ballots, only an invitation is shown."""

    token = s.CharField(allow_null=True)
    url = Address(allow_null=True)

    def to_representation(self, member: models.Member) -> Any:
        token = token_to_send(ORGANIZER, member)
        link = {"token": token, "url": token and reverse("personal", args=[token])}
        return super().to_representation(vars(member) | link)


class FirstMember(ListedMember):
    """A member of a new group. No later answer shows an invitation that works as a token."""

    def to_representation(self, member: models.Member) -> Any:
        is_handed_out = member.is_invited and member.invitation == member.token
        shape = Member if is_handed_out else ListedMember
        return shape(member, context=self.context).data


class Limit(Answer):
    category = s.CharField()
    at_least = s.IntegerField()
    at_most = s.IntegerField(allow_null=True)


class Poll(Answer):
    id = s.IntegerField()
    title = s.CharField()
    is_open = s.BooleanField()
    phase = s.ChoiceField(["nominating", "rating", "closed"])
    nominations = s.BooleanField(help_text="The round began with nominations.")
    rating_starts = s.DateTimeField(allow_null=True, help_text="When the nominations end.")
    kind = s.ChoiceField(list(KINDS))
    k = s.IntegerField(allow_null=True)
    budget = Money(allow_null=True)
    currency = s.CharField(allow_blank=True)
    quotas = Limit(many=True)
    rule = s.ChoiceField(list(RULES))
    rule_changed_late = s.BooleanField()
    ballot_style = s.ChoiceField(BallotStyle.values)
    max_rating = Number(source="top_rating")
    rating_step = Number(help_text="1, unless the poll was made from a file with decimals.")
    ratings_public = s.BooleanField()
    live_results = s.BooleanField()
    secret_ballots = s.BooleanField()
    deadline = s.DateTimeField(allow_null=True)
    time_zone = s.CharField()
    previous = s.IntegerField(source="previous_id", allow_null=True, help_text="The round before.")
    created_at = s.DateTimeField()

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | plain_settings()


class Created(Answer):
    id = s.IntegerField(source="poll.pk")
    organizer_token = s.CharField(source="poll.group.organizer_token")
    organizer_url = Address(source="poll.organizer_url")
    share_url = Address(source="poll.share_url")
    items = BallotItem(source="poll.goods.on_ballot", many=True)
    members = FirstMember(source="poll.group.members", many=True)
    notes = names(help_text="What was assumed about a file, or could not be confirmed.")


class ProgressSerializer(Answer):
    member = s.IntegerField(source="member.pk")
    name = s.CharField(source="member.name")
    is_done = s.BooleanField()
    rated = s.IntegerField(
        allow_null=True, help_text="How many items they have rated. Null with secret ballots."
    )
    new = s.IntegerField(help_text="How many came after they did, and are unrated.")
    carried_over = s.BooleanField(source="seat.carried_over", help_text="False if secret.")
    entered_by_organizer = s.BooleanField(source="seat.entered_by_organizer")


class Group(Answer):
    name = s.CharField(source="group.name")
    by_invitation = s.BooleanField(source="group.by_invitation")
    carry_over = s.BooleanField(
        source="group.carry_over", help_text="Under nash-ejr, rounds count the earlier ones."
    )
    season = s.IntegerField(source="group.season")
    season_started_at = s.DateTimeField(source="group.season_started_at", allow_null=True)
    share_url = Address(source="group.share_url")
    calendar_url = Address(
        source="group.calendar_url", help_text="An iCalendar feed. It needs no token."
    )
    rhythm = Rhythm(
        source="group.rhythm", allow_null=True, help_text="When rounds start by themselves."
    )
    round_days = s.IntegerField(source="group.round_days")
    next_round_at = s.DateTimeField(
        source="group.next_round_at", allow_null=True, help_text="Null once nobody came."
    )
    member = Member(
        source="viewer.member", allow_null=True, help_text="Null for the organizer's token."
    )


class OrganizerLink(Answer):
    organizer_token = s.CharField()
    organizer_url = Address()


class Picks(Answer):
    closed_at = s.DateTimeField(source="created_at")
    picks = names(source="summary.picks", help_text="In their fair order, if they have one.")


class Round(Answer):
    poll = s.IntegerField(source="poll.pk")
    title = s.CharField(source="poll.title")
    result = Picks(allow_null=True)
    earlier = Picks(many=True, help_text="From before it was reopened or solved again.")


class Outing(Answer):
    poll = s.IntegerField(source="poll.pk")
    utility = Number()
    personal_best = Number()
    loved = names(allow_null=True, help_text="Null if the round does not count for them.")


class Standing(Answer):
    say = s.FloatField(
        source="weight",
        allow_null=True,
        help_text="Their weight in the next round. With secret ballots, null once they missed one.",
    )
    waited = s.IntegerField(source="own.waited", help_text="Picks since the last that they loved.")
    certain_within = s.IntegerField(help_text="A pick that they love comes within so many more.")


class Record(Answer):
    name = s.CharField()
    percent = s.IntegerField(help_text="The mean part of their personal best that they got.")
    standing = Standing(source="say", allow_null=True)
    rounds = Outing(source="outings", many=True)


class Effect(Answer):
    name = s.CharField()
    now = Number()
    then = Number()


@extend_schema_field({"$ref": "#/components/schemas/ExportOtherList"})
class OtherList(s.DictField):
    def to_representation(self, value: Any) -> Any:
        return value


class Comparison(Answer):
    change = OtherList()
    own = Effect(allow_null=True, help_text="What the member who asks would get.")
    gainers = Effect(many=True, help_text="Empty unless the reader sees everyone's ratings.")
    losers = Effect(many=True)


class Obstacle(Answer):
    short = Number(required=False, help_text="How much more the item costs than there is.")
    quotas = Limit(many=True, required=False, help_text="No list with the item meets them all.")
    with_pins = s.BooleanField(help_text="Pins or vetoes have a part in it.")


class WhyNotSerializer(Answer):
    verdict = s.CharField(
        help_text="How the best list with this item ranks: worse, tie, better or unranked. "
        "Where there is no such list: vetoed, all_pinned, ratings_deleted, impossible, "
        "or under a budget unwanted. Where the result has `counts_hidden`, no_better stands for "
        "worse, tie and unwanted, and with secret ballots the verdict secret stands for any list."
    )
    reason = s.CharField(
        allow_null=True,
        help_text="Why it is worse: no_gain, promise, share, group, served, turn, balance, "
        "worst_off or total. "
        "Why it is impossible: cost or quota.",
    )
    comparison = Comparison(allow_null=True)
    obstacle = Obstacle(allow_null=True)


class Translated(s.CharField):
    def to_representation(self, value: object) -> str:
        return translated(value)


class Choice(Answer):
    option = s.SerializerMethodField(help_text="Send this in `options` to choose it.")
    label = Translated()  # type: ignore[assignment]

    def get_option(self, choice: Any) -> str:
        return f"{choice.option}={choice.value}"


class Note(Answer):
    text = Translated()
    choices = Choice(many=True)


class Preview(Answer):
    format = s.CharField()
    shape = s.CharField(allow_blank=True, help_text="The tool whose export it looks like, if any.")
    columns = s.DictField(child=s.CharField(), help_text="The role of a table's first columns.")
    rows = s.DictField(child=s.CharField(), help_text="The role of a table's first rows.")
    title = s.CharField(allow_blank=True)
    members = names()
    items = names()
    rated = s.IntegerField(help_text="How many ratings there are.")
    max_rating = Number()
    rating_step = Number()
    budget = Money(allow_null=True, help_text="The file's own, if it has one.")
    notes = Note(many=True)
