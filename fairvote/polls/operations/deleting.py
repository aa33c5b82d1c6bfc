"""Deleting ratings, members, polls and groups.

Picks that have been made always stand, or anyone could change a result after seeing it. Ratings
that are deleted from a stored result leave no figure behind: the rest are worked out again.
"""

from itertools import count
from typing import Any

from django.utils.translation import gettext as _

from fairvote.polls.jobs import lifecycle
from fairvote.polls.kinds import kind_of
from fairvote.polls.models import Group, Job, Member, Poll, Result
from fairvote.polls.models.locks import Refused, count_change, group_locked, locked
from fairvote.polls.seasons import forget_member, recount
from fairvote.polls.snapshot import (
    MemberEntry,
    Snapshot,
    bare_summary,
    has_preferences,
    names_picked,
    report_on_picks,
    summarize,
)
from fairvote.polls.validation import name_key
from fairvote.sqlite.write_ahead_log import empty_log_on_commit
from fairvote.throttle.limiter import now_ms

from .closing import settle_group
from .hidden_groups import delete_rows, discard, discard_poll
from .results import forget_answers

# The fields in which a report on things shared out can hold a member's name.
OWNER_FIELDS = {"names", "name", "selected", "added", "dropped", "add", "drop", "envies"}


def delete_ratings(member: Member, poll: Poll | None = None) -> None:
    """Delete a member's ratings from one poll or all, and from stored results. The member stays."""
    group = member.group
    settle_group(group)
    with group_locked(group):
        polls = group.polls.filter(pk=poll.pk) if poll else group.polls.all()
        member.valuations.filter(good__poll__in=polls).delete()
        seats = member.seats.filter(poll__in=polls)
        seats.update(finished=False, carried_over=False, entered_by_organizer=False)
        seats.update(cleared_at=now_ms())  # No tap that a browser has kept can bring one back.
        _erase(group, member.pk, poll, keep_name=True)
        _outdate_live_results(group)


def remove_member(member: Member, *, from_results: bool = False) -> None:
    """Remove a member. Their link stops working, and no poll that closes later counts them.

    Stored results keep their name and ratings, unless `from_results`.
    """
    group = member.group
    settle_group(group)
    with group_locked(group):
        if from_results:
            _erase(group, member.pk, None, keep_name=False)
        delete_rows(group.members.filter(pk=member.pk))
        _outdate_live_results(group)


def name_in_results(group: Group, member_id: int) -> str | None:
    """The last name under which the group's stored results hold this member, if any does."""
    results = Result.objects.filter(poll__group=group).order_by("-pk")
    for members in results.values_list("snapshot__members", flat=True).iterator(chunk_size=1):
        for entry in members:
            if entry["id"] == member_id:
                return str(entry["name"])
    return None


def erase_removed_member(group: Group, member_id: int) -> None:
    """Erase from the stored results a member who was removed earlier without `from_results`."""
    with group_locked(group):
        if group.members.filter(pk=member_id).exists():
            raise Refused(_("They are still a member. Remove them instead."))
        _erase(group, member_id, None, keep_name=False)
        _outdate_live_results(group)


def delete_poll(poll: Poll) -> None:
    """Delete a poll, and its group if it was the last. Ratings carried into later rounds stay."""
    with locked(poll):
        if not poll.group.polls.exclude(pk=poll.pk).exists():
            delete_group(poll.group)
            return
        record = poll.group.records.filter(poll=poll).values_list("pk", flat=True).first()
        discard_poll(poll)
        if record:
            recount(poll.group, record)


def delete_group(group: Group) -> None:
    with group_locked(group):
        discard(group)


def _erase(group: Group, member_id: int, poll: Poll | None, *, keep_name: bool) -> None:
    """Erase a member's ratings, and what follows from them, from one poll's results or all."""
    polls = group.polls.filter(pk=poll.pk) if poll else group.polls.all()
    forget_member(group, member_id, polls, wholly=not keep_name)
    for pk in list(Result.objects.filter(poll__in=polls).values_list("pk", flat=True)):
        result = Result.objects.get(pk=pk)
        snapshot: Snapshot = result.snapshot
        entry = next((each for each in snapshot["members"] if each["id"] == member_id), None)
        if entry is None:
            continue
        # The wait of an absent member has a part in the picks too, and comes from their ratings.
        had_waited = poll is None and bool(entry.get("standing", {}).get("rounds"))
        if had_say := any(entry["ratings"]) or had_waited:
            entry.pop("standing", None)
        entry["ratings"] = [None] * len(snapshot["items"])
        entry["entered_by_organizer"] = False
        if not keep_name and kind_of(snapshot).has_owners:
            _unname(result, entry)
        elif not keep_name:
            row = snapshot["members"].index(entry)
            del snapshot["members"][row]
            if result.report:
                del result.report["members"][row]
        if had_say:
            _rework(result)
        result.erasures += 1
        result.save()
        # A solve that is under way still has the erased ratings, so cancel or restart it.
        solving = Job.objects.filter(result=result)
        if result.ratings_deleted or result.has_only_picks:
            solving.delete()
        else:
            lifecycle.restart(solving)


def _unname(result: Result, entry: MemberEntry) -> None:
    """Rename an owner in a result to "Former member N". What was shared out to them stands."""
    taken = {name_key(member["name"]) for member in result.snapshot["members"] if member != entry}
    names = (_("Former member %(number)d") % {"number": number} for number in count(1))
    old, new = entry["name"], next(name for name in names if name_key(name) not in taken)
    entry["name"] = new

    def renamed(part: Any, field: str = "") -> Any:
        if isinstance(part, dict):
            return {key: renamed(value, key) for key, value in part.items()}
        if isinstance(part, list):
            return [renamed(each, field) for each in part]
        return new if field in OWNER_FIELDS and part == old else part

    result.report = renamed(result.report)
    if result.report:
        result.summary = summarize(result.snapshot, result.report)
    elif result.summary:
        picks = renamed(names_picked(result.summary), "selected")
        result.summary = bare_summary(result.snapshot, picks)


def _rework(result: Result) -> None:
    """Work out a result's figures again from the ratings that are left in its snapshot."""
    picks = names_picked(result.summary) if result.summary else []
    result.ratings_deleted = bool(picks or result.report)  # A budget may have bought nothing.
    if not has_preferences(result.snapshot):
        result.report, result.summary = None, bare_summary(result.snapshot, picks)
    elif result.report:
        result.report = report_on_picks(result.snapshot, result.report)
        result.summary = summarize(result.snapshot, result.report)


def _outdate_live_results(group: Group) -> None:
    count_change(group)
    for poll in group.polls.all():
        forget_answers(poll)
    empty_log_on_commit()
