"""Fairness over rounds: keeping each round's record, and adding up where every member stands.

docs/users/seasons.md says what counts, and why. The functions that write need the group's lock.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django.db.models import QuerySet

from allocation import Standing
from allocation.formats.export.poll_to_instance import member_standing, standing_entry
from allocation.report_types import Report
from allocation.rules import RULES
from fairvote.polls.models import Group, Poll, RoundRecord
from fairvote.polls.models.locks import count_change


@dataclass(frozen=True)
class Season:
    """A standing whose rows belong to the members with these ids."""

    ids: tuple[int, ...] = ()
    standing: Standing = field(default_factory=Standing)
    #: The members for whom some round counts otherwise, because they deleted their ratings.
    deleted: frozenset[int] = frozenset()

    def of(self, members: Iterable[int]) -> Standing:
        """The standing of just these members, in this order."""
        known = dict(zip(self.ids, self.standing.members, strict=True))
        rows = tuple(known.get(member, self.standing.newcomer) for member in members)
        return replace(self.standing, members=rows)

    def after(self, record: RoundRecord) -> "Season":
        counts = {int(member): len(places) for member, places in record.loved.items()}
        counts |= {int(member): count for member, count in record.deleted.items()}
        ids = tuple(dict.fromkeys([*self.ids, *counts]))
        standing = self.standing.after(list(map(counts.get, ids)), len(record.picks))
        return Season(ids, standing, self.deleted.union(map(int, record.deleted)))

    def to_json(self) -> dict[str, Any]:
        rows = [self.standing.newcomer, *self.standing.members]
        return {
            "ids": self.ids,
            "deleted": sorted(self.deleted),
            "rounds": self.standing.rounds,
            "rows": [*map(standing_entry, rows)],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Season":
        newcomer, *members = map(member_standing, stored["rows"])
        standing = Standing(tuple(members), stored["rounds"], newcomer)
        return cls(tuple(stored["ids"]), standing, frozenset(stored["deleted"]))


def takes_turns(poll: Poll) -> bool:
    """Whether the poll would count earlier rounds if it closed now."""
    return RULES[poll.rule].remembers and poll.group.carry_over


def this_season(group: Group) -> QuerySet[RoundRecord]:
    return RoundRecord.objects.filter(group=group, season=group.season)


def records_before(poll: Poll) -> QuerySet[RoundRecord]:
    """The rounds that a poll can count. One that has closed before keeps its place and season."""
    own = RoundRecord.objects.filter(poll=poll).values_list("pk", "season").first()
    if own is None:
        return this_season(poll.group)
    return RoundRecord.objects.filter(group=poll.group_id, season=own[1], pk__lt=own[0])


def season_after(records: QuerySet[RoundRecord]) -> Season:
    """Add up the first rounds of a season. Nearly always, the last of them holds the answer."""
    last = records.defer("picks", "loved", "deleted").last()
    if last is None or last.season_after:
        return Season.from_json(last.season_after) if last else Season()
    known = records.filter(season_after__isnull=False).last()
    season = Season.from_json(known.season_after) if known else Season()
    for record in records.filter(pk__gt=known.pk if known else 0).order_by("pk").iterator():
        season = season.after(record)
    return season


def record_round(poll: Poll, snapshot: Mapping[str, Any], solved: Report) -> None:
    """Record who loved which picks of a poll's new result. Only a number of picks is recorded."""
    if not solved["order"]:
        return
    columns = {item["name"]: column for column, item in enumerate(snapshot["items"])}
    picks, loved = [columns[name] for name in solved["order"]], {}
    for member, shares in zip(snapshot["members"], solved["members"], strict=True):
        if not shares["indifferent"]:
            ratings = [member["ratings"][column] or 0 for column in picks]
            best = sorted(range(len(picks)), key=ratings.__getitem__, reverse=True)
            loved[member["id"]] = sorted(best[: shares["loved_picks"]])
    # Someone who left their carried-over ballot untouched has not sat through a loss. But if most
    # members did so, that is simply how this group rates.
    carried = loved.keys() & poll.seats.filter(carried_over=True).values_list("member", flat=True)
    away = carried if 2 * len(carried) < len(loved) else set()
    fields = {
        "picks": solved["order"],
        "loved": {str(member): own for member, own in loved.items() if own or member not in away},
        "deleted": {},
    }
    new = fields | {"group": poll.group, "season": poll.group.season}
    recount(poll.group, RoundRecord.objects.update_or_create(fields, new, poll=poll)[0].pk)


def forget_member(group: Group, member_id: int, polls: QuerySet[Poll], *, wholly: bool) -> None:
    """Take out of these polls' records what a member's ratings put there.

    A member who stays then counts as the best served, or winners could gain by deleting ratings.
    A secret round keeps their number of loved picks, since others' say would show it by changing.
    """
    key, first = str(member_id), None
    records = group.records.filter(poll__in=polls).select_related("poll")
    for record in records.order_by("pk").iterator():
        if key in record.loved or (wholly and key in record.deleted):
            most = max([*map(len, record.loved.values()), *record.deleted.values()])
            own = record.loved.pop(key, None)
            if record.poll.secret_ballots:
                record.deleted.setdefault(key, len(own or ()))
            elif wholly:
                record.deleted.pop(key, None)
            else:
                record.deleted[key] = most
            record.save(update_fields=["loved", "deleted"])
            first = first or record.pk
    if first:
        recount(group, first)


def recount(group: Group, first: int = 0) -> None:
    """Work out the season again, after a change to the record with the id `first` or later ones."""
    group.records.filter(pk__gte=first).update(season_after=None)
    records = this_season(group)
    if last := records.order_by("pk").values_list("pk", flat=True).last():
        records.filter(pk=last).update(season_after=season_after(records).to_json())
    count_change(group)
