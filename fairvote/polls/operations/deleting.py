"""Deleting ratings, members, polls and groups.

Picks that have been made always stand, or anyone could change a result after seeing it. Ratings
that are deleted from a stored result leave no figure behind: the rest are worked out again. With
secret ballots they stay as they were, since the difference would show what was deleted.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from django.conf import settings
from django.db.models import F
from django.utils.translation import gettext as _

from allocation.clock import Deadline
from allocation.report_types import Report
from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort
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

from .closing import add_job, settle_group, store_report
from .hidden_groups import delete_rows, discard, discard_poll, giving_way
from .results import forget_answers

# The fields in which a report on things shared out can hold a member's name.
OWNER_FIELDS = {"names", "name", "selected", "added", "dropped", "add", "drop", "envies"}


def delete_ratings(member: Member, poll: Poll | None = None) -> None:
    """Delete a member's ratings from one poll or all, and from stored results. The member stays."""
    group = member.group
    settle_group(group)
    with _erased(group, member.pk, poll, keep_name=True):
        polls = group.polls.filter(pk=poll.pk) if poll else group.polls.all()
        member.valuations.filter(good__poll__in=polls).delete()
        polls.update(revision=F("revision") + 1)  # Whoever has read them ahead must start again.
        seats = member.seats.filter(poll__in=polls)
        seats.update(finished=False, carried_over=False, entered_by_organizer=False)
        seats.update(cleared_at=now_ms())  # No tap that a browser has kept can bring one back.
        _outdate_live_results(group)


def remove_member(member: Member, *, from_results: bool = False) -> None:
    """Remove a member. Their link stops working, and no poll that closes later counts them.

    Stored results keep their name and ratings, unless `from_results`.
    """
    group = member.group
    settle_group(group)
    with _erased(group, member.pk, None, keep_name=False) if from_results else group_locked(group):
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
    if group.members.filter(pk=member_id).exists():
        raise Refused(_("They are still a member. Remove them instead."))
    with _erased(group, member_id, None, keep_name=False):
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


@contextmanager
def _erased(group: Group, member_id: int, poll: Poll | None, *, keep_name: bool) -> Iterator[None]:
    """Erase a member's ratings, and what follows from them, from one poll's results or all.

    Each result has a transaction of its own. The block runs under the lock once no result is left,
    so the member is there to try again if this is interrupted. New figures come after the lock.
    """
    polls = group.polls.filter(pk=poll.pk) if poll else group.polls.all()
    results, last = Result.objects.filter(poll__in=polls).order_by("pk"), 0
    while True:
        with giving_way(), group_locked(group):
            if (pk := results.filter(pk__gt=last).values_list("pk", flat=True).first()) is None:
                forget_member(group, member_id, polls, wholly=not keep_name)
                yield
                break
            _erase(results.get(pk=pk), member_id, everywhere=poll is None, keep_name=keep_name)
            last = pk
    with lifecycle.sharing_time():
        for job in Job.objects.filter(lane=group.pk, kind=Job.Type.FIGURES).order_by("-result"):
            lifecycle.attempt(job, FIGURES)


def _erase(result: Result, member_id: int, *, everywhere: bool, keep_name: bool) -> None:
    snapshot: Snapshot = result.snapshot
    entry = next((each for each in snapshot["members"] if each["id"] == member_id), None)
    if entry is None:
        return
    # The wait of an absent member has a part in the picks too, and comes from their ratings.
    had_waited = everywhere and bool(entry.get("standing", {}).get("rounds"))
    if had_say := any(entry["ratings"]) or had_waited:
        entry.pop("standing", None)
    entry["ratings"] = [None] * len(snapshot["items"])
    is_secret = result.report and result.poll.secret_ballots
    if keeps_figures := is_secret and any(map(_has_answered, snapshot["members"])):
        _blank(result.report["members"][snapshot["members"].index(entry)])
    entry["entered_by_organizer"] = False
    if not keep_name and kind_of(snapshot).has_owners:
        _unname(result, entry)
    elif not keep_name:
        row = snapshot["members"].index(entry)
        del snapshot["members"][row]
        if result.report:
            del result.report["members"][row]
    if keeps_figures:
        result.summary = summarize(snapshot, result.report)
        result.ratings_deleted = True  # Even for an empty ballot, or this would tell that it was.
    elif had_say or is_secret:
        _drop_figures(result)
    result.erasures += 1
    result.save()
    # A calculation that is under way still has the erased ratings.
    lifecycle.restart(Job.objects.filter(result=result))


def _has_answered(entry: MemberEntry) -> bool:
    return any(rating is not None for rating in entry["ratings"])


def _blank(shares: dict[str, Any]) -> None:
    """Turn a member's entry in a report into that of someone who has rated nothing."""
    for field, value in shares.items():
        if isinstance(value, bool):
            shares[field] = field == "indifferent" or field.startswith("meets_")
        elif isinstance(value, int | float):
            shares[field] = 1 if field == "say" else 0
    shares |= {"swap": None, "utility_under": dict.fromkeys(shares["utility_under"], 0)}
    shares.pop("evidence", None)
    if "envies" in shares:
        shares["envies"] = []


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


def _drop_figures(result: Result) -> None:
    """Keep only a result's picks. A job works out its figures from the ratings that are left."""
    report, picks = result.report, names_picked(result.summary) if result.summary else []
    result.ratings_deleted |= bool(picks or report)  # A budget may have bought nothing.
    is_rated = has_preferences(result.snapshot)
    if report or not is_rated:
        Job.objects.filter(result=result).delete()
    if result.summary or not is_rated:
        result.report, result.summary = None, bare_summary(result.snapshot, picks)
    if report and is_rated:
        add_job(result, Job.Type.FIGURES, report["rule"])


def _work_out_figures(job: Job, effort: Effort) -> tuple[Snapshot, Report] | None:
    if (result := Result.objects.filter(pk=job.result_id or 0).first()) is None:
        return None
    snapshot, [rule] = result.snapshot, lifecycle.arguments_of(job)
    effort.take_on(len(snapshot["members"]), len(snapshot["items"]))
    picks, deadline = names_picked(result.summary), Deadline(settings.SOLVE_TIME_LIMIT)
    return snapshot, report_on_picks(snapshot, rule, picks, deadline, effort)


def _outdate_live_results(group: Group) -> None:
    count_change(group)
    for poll in group.polls.all():
        forget_answers(poll)
    empty_log_on_commit()


FIGURES = lifecycle.Recipe(_work_out_figures, store_report)
