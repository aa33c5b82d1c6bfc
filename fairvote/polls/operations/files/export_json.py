"""The organizer's JSON export of a poll or a group, without tokens. See docs/library/export.md."""

from datetime import datetime
from typing import Any

from allocation.formats import EXPORT_FORMAT, EXPORT_VERSION
from allocation.formats.export.read_group import GROUP_FORMAT, GROUP_VERSION
from fairvote.polls.models import Good, Group, Member, PickDate, Poll, Result, Seat, Valuation
from fairvote.polls.operations.closing import settle, settle_group
from fairvote.polls.operations.settings import SETTINGS
from fairvote.polls.policy import ORGANIZER, sees_ratings
from fairvote.polls.snapshot import MemberEntry, item_entry, names_picked, take_snapshot

Entry = dict[str, Any]


def export_poll(poll: Poll) -> Entry:
    settle(poll)
    result, is_secret = poll.result, not sees_ratings(ORGANIZER, poll)
    if is_secret and result and result.summary is None:
        result = None  # Without its ratings, it could never be solved.
    snapshot = result.snapshot if result else take_snapshot(poll)
    goods = {good.pk: good for good in poll.goods.all()}
    seats = {seat.member_id: seat for seat in poll.seats.select_related("member")}
    added_in = [goods[item["id"]].added_in for item in snapshot["items"]]
    late = [(item["id"], at) for item, at in zip(snapshot["items"], added_in, strict=True) if at]
    earlier = poll.results.filter(summary__isnull=False).exclude(pk=poll.result_id or 0)
    export: Entry = {
        "format": EXPORT_FORMAT,
        "version": EXPORT_VERSION,
        **_settings(poll),
        **snapshot,
        "items": [{**item, **_origins(goods[item["id"]])} for item in snapshot["items"]],
        "members": [_member(each, seats.get(each["id"]), late) for each in snapshot["members"]],
        "withdrawn": _withdrawn(poll, list(goods.values()), snapshot["members"]),
        "dates": [_date(each) for each in poll.dates.all()],
        **_outcome(result),
        "earlier_results": [{**each.snapshot, **_outcome(each)} for each in earlier.order_by("pk")],
    }
    return _without_ratings(export, result) if is_secret else export


def _without_ratings(export: Entry, result: Result | None) -> Entry:
    """A secret poll as if all its ratings had been deleted: only the picks are left of a result."""
    unrated = {"ratings": [None] * len(export["items"])}
    kept = ("id", "name", "joined_at", "removed", *(["finished"] if result else []))
    members = [{f: each[f] for f in kept if f in each} | unrated for each in export["members"]]
    withdrawn = [each | {"ratings": [None] * len(members)} for each in export["withdrawn"]]
    export.pop("earlier_rounds", None)
    export |= {"members": members, "withdrawn": withdrawn, "result": None, "earlier_results": []}
    return export | ({"picks_before_deletion": names_picked(result.summary)} if result else {})


def export_group(group: Group) -> Entry:
    """The group with all its polls. Members, items and polls have the same ids throughout."""
    settle_group(group)
    polls, started = list(group.polls.order_by("pk")), group.season_started_at
    shown = [poll for poll in polls if sees_ratings(ORGANIZER, poll)]
    records = group.records.filter(poll__in=shown).defer("season_after").order_by("pk")
    return {
        "format": GROUP_FORMAT,
        "version": GROUP_VERSION,
        "name": group.name,
        "by_invitation": group.by_invitation,
        "carry_over": group.carry_over,
        "season": group.season,
        "season_started_at": started and started.isoformat(),
        "rhythm": group.rhythm,
        "round_days": group.round_days,
        "next_round_at": group.next_round_at and group.next_round_at.isoformat(),
        "members": [{"id": m.pk, "name": m.name, **_joined(m)} for m in group.members.all()],
        "polls": [{"id": p.pk, "previous": p.previous_id, "export": export_poll(p)} for p in polls],
        "records": list(records.values("poll", "season", "picks", "loved", "deleted")),
    }


def _settings(poll: Poll) -> Entry:
    values = {each.name: getattr(poll, each.name) for each in SETTINGS if each.exported}
    values["group"] = {"name": poll.group.name, "by_invitation": poll.group.by_invitation}
    values["created_at"] = poll.created_at
    return {name: v.isoformat() if isinstance(v, datetime) else v for name, v in values.items()}


def _origins(good: Good) -> Entry:
    renames = {"former_names": good.former_names} if good.former_names else {}
    return {"suggested_by": good.suggested_by_id, **renames}


def _joined(member: Member) -> Entry:
    return {"joined_at": member.joined_at.isoformat()} if member.joined_at else {}


def _date(date: PickDate) -> Entry:
    fields = {name: getattr(date, name) for name in ("is_done", "uid", "sequence")}
    return {"item": date.good_id, "at": date.at.isoformat(), **fields}


def _member(member: MemberEntry, seat: Seat | None, late: list[tuple[int, int]]) -> Entry:
    if seat is None:
        return {**member, "removed": True}
    return {
        **member,
        **_joined(seat.member),
        "finished": seat.finished,
        "carried_over": seat.carried_over,
        "late_items": [item for item, added_in in late if added_in > seat.since],
    }


def _withdrawn(poll: Poll, goods: list[Good], members: list[MemberEntry]) -> list[Entry]:
    rows = Valuation.objects.filter(good__poll=poll, good__status=Good.Status.WITHDRAWN)
    values = {(m, good): value for m, good, value in rows.values_list("member", "good", "value")}
    return [
        {
            "item": {**item_entry(good), **_origins(good)},
            "ratings": [values.get((member["id"], good.pk)) for member in members],
        }
        for good in goods
        if good.status == Good.Status.WITHDRAWN
    ]


def _outcome(result: Result | None) -> Entry:
    if result is None:
        return {"closed_at": None, "result": None}
    outcome = {"closed_at": result.created_at.isoformat(), "result": result.report}
    if result.ratings_deleted:
        outcome["picks_before_deletion"] = names_picked(result.summary)
    return outcome
