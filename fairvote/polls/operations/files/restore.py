"""Restoring an export as a poll in a new group, with new tokens."""

import heapq
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from datetime import datetime

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction

from allocation.clock import Deadline
from allocation.formats import Reading
from allocation.report_types import Report
from fairvote.languages.wording import storable_gettext as _
from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.limits import MAX_FILE_MEMBERS
from fairvote.polls.models import Good, Group, Job, Member, PickDate, Poll, Result, Seat
from fairvote.polls.operations.closing import add_job, store_report
from fairvote.polls.operations.hidden_groups import (
    ROWS_AT_ONCE,
    batches,
    create_in_batches,
    giving_way,
    hidden_group,
    keep_alive,
    reveal,
)
from fairvote.polls.operations.secret_ballots import SECRET
from fairvote.polls.operations.settings import SETTINGS
from fairvote.polls.seasons import record_round
from fairvote.polls.snapshot import Snapshot, bare_summary, summarize
from fairvote.tokens import new_token

from .bulk_ratings import Counter, count_ratings, store_ratings
from .export_checks import (
    Entry,
    Vetted,
    check_export,
    confirm,
    draft_of,
    statuses_of,
    terms_of,
    vet_result,
)
from .upload import blamed_on

#: Maps the id of an item or member in the export to its id in this database.
Ids = dict[int, int]
#: The id of each result that a worker must solve or prove, with that job's type and arguments.
Jobs = list[tuple[int, int, tuple[object, ...]]]


@dataclass(frozen=True)
class Restored:
    poll: Poll
    #: A sentence for each thing that could not be confirmed about the poll's results.
    notes: list[str]
    jobs: Jobs = field(default_factory=list)


@dataclass(frozen=True)
class VettedPoll:
    export: Entry
    #: Its results, oldest first. If the poll is closed, the last is its current one.
    results: list[Vetted]
    notes: list[str]


def published(staged: Restored) -> Restored:
    """Reveal a staged group, and start the jobs that its results need."""
    with transaction.atomic():
        reveal(staged.poll.group)
        for pk, kind, arguments in staged.jobs:
            add_job(Result.objects.only("poll").get(pk=pk), Job.Type(kind), *arguments)
    lifecycle.wake(staged.poll.group_id)
    return staged


def stage_poll(reading: Reading, effort: Effort) -> Restored:
    """Store an export's poll in a hidden group. Its results are solved again first.

    Those solves share one second. Jobs finish any that need more, once the poll is `published`.
    """
    export = reading.export
    if export is None:
        raise ValidationError({"file": _("This is not a poll's export.")})
    effort.counter("checking", 1)
    vetted = vet_poll(reading, export, time_to_vet())
    count = effort.counter("storing", ratings_in([export]))
    fields = export.get("group", {"name": export["title"]})
    with hidden_group(**fields, secret_ballots=export.get("secret_ballots", False)) as group:
        members = create_members(group, [m for m in export["members"] if not m.get("removed")])
        departed = ids_for_the_departed(group, people_in(vetted) - members.keys())
        poll, jobs = store_poll(group, vetted, members, departed, count)
        if poll.result and poll.result.report and poll.result.summary:
            record_round(poll, poll.result.snapshot, poll.result.report)
    alone = _(
        "The earlier rounds that this poll counted are not in its file, so nothing that closes "
        "from now on will count them. To keep them, restore the whole group's file."
    )
    return Restored(poll, vetted.notes + [alone] * bool(export.get("earlier_rounds")), jobs)


def ratings_in(exports: Iterable[Entry]) -> int:
    rated = (each for poll in exports for each in [*poll["members"], *poll.get("withdrawn", [])])
    return count_ratings(each["ratings"] for each in rated)


def time_to_vet() -> Deadline:
    return Deadline(min(settings.SOLVE_TIME_LIMIT, settings.QUICK_SECONDS))


def vet_poll(reading: Reading, export: Entry, deadline: Deadline) -> VettedPoll:
    check_export(export)
    with blamed_on("result"):
        last = [vet_result(reading, export, "result", deadline)] if export["closed_at"] else []
        earlier = [
            vet_result(reading, entry, "earlier_results", deadline)
            for entry in export.get("earlier_results", [])
        ]
    notes = [_("An earlier result: %(note)s") % {"note": e.note} for e in earlier if e.note]
    notes = [*(each.note for each in last if each.note), *dict.fromkeys(notes)]
    if export.get("secret_ballots") and not ratings_in([export]):
        lack = _(
            "The ballots were secret, so the file holds no ratings. Picks are restored unchecked "
            "and without anyone's card, they earn nobody a say, and an open poll must be rated "
            "again. Send each member their new invitation."
        )
        notes = [lack]
    return VettedPoll(export, [*earlier, *last], notes)


def store_poll(
    group: Group, vetted: VettedPoll, members: Ids, departed: Ids, count: Counter
) -> tuple[Poll, Jobs]:
    keep_alive(group)
    export = vetted.export
    fields = (Poll._meta.get_field(each.name) for each in SETTINGS if each.exported)
    given = {f.name: f.to_python(export[f.name]) for f in fields if f.name in export}  # type: ignore[union-attr]
    given.setdefault("fixed_order", True)  # Release 0.1.0 knew no other.
    if group.secret_ballots and not export["closed_at"]:
        given |= SECRET
    poll = Poll.objects.create(group=group, **asdict(terms_of(export)), **given)
    goods = _create_goods_and_seats(poll, export, members, count)
    PickDate.objects.bulk_create(_date(poll, each, goods) for each in export.get("dates", []))
    results = [_create_result(poll, each, goods, members | departed) for each in vetted.results]
    poll.result = results[-1] if export["closed_at"] else None
    poll.created_at = datetime.fromisoformat(export["created_at"])
    poll.save(update_fields=["result", "created_at"])
    jobs = zip(results, vetted.results, strict=True)
    return poll, [(result.pk, each.job, each.job_arguments) for result, each in jobs if each.job]


def _date(poll: Poll, entry: Entry, goods: Ids) -> PickDate:
    fields = {name: entry[name] for name in ("is_done", "uid", "sequence")}
    at = datetime.fromisoformat(entry["at"])
    return PickDate(poll=poll, good_id=goods[entry["item"]], at=at, **fields)


def create_members(group: Group, entries: list[Entry]) -> Ids:
    members = create_in_batches(
        [Member.named(group, e["name"], joined_at=e.get("joined_at")) for e in entries]
    )
    return {entry["id"]: member.pk for entry, member in zip(entries, members, strict=True)}


def people_in(vetted: VettedPoll) -> set[int]:
    return {member["id"] for each in vetted.results for member in each.snapshot["members"]}


def ids_for_the_departed(group: Group, gone: set[int]) -> Ids:
    """Reserve ids for the people in results who have left, by creating and deleting members."""
    if len(gone) > MAX_FILE_MEMBERS:
        raise ValidationError({"earlier_results": _("These results name too many people.")})
    ids = create_members(group, [{"id": old, "name": new_token()} for old in sorted(gone)])
    for batch in batches(ids.values(), ROWS_AT_ONCE):
        with giving_way():
            group.members.filter(pk__in=batch).delete()
    return ids


def _create_goods_and_seats(poll: Poll, export: Entry, members: Ids, count: Counter) -> Ids:
    entries, running = export["members"], export["items"]
    withdrawn = [each["item"] for each in export.get("withdrawn", [])]
    # Revisions are not exported. Invent some that make the same items new to the same members.
    poll.revision = len(running) + len(withdrawn) + 1
    poll.save(update_fields=["revision"])
    since = {e["id"]: poll.revision - len(set(e.get("late_items", []))) for e in entries}
    added_in = {
        item: since[entry["id"]] + 1
        for entry in sorted(entries, key=lambda entry: since[entry["id"]])
        for item in entry.get("late_items", [])
    }
    statuses = statuses_of(export) | {item["id"]: Good.Status.WITHDRAWN for item in withdrawn}
    items = list(heapq.merge(running, withdrawn, key=lambda item: item["id"]))
    created = create_in_batches(
        [
            Good(
                poll=poll,
                **vars(draft_of(item, statuses)),
                added_in=added_in.get(item["id"], 0),
                former_names=item.get("former_names", []),
                suggested_by_id=members.get(item.get("suggested_by")),
            )
            for item in items
        ]
    )
    goods = {item["id"]: good.pk for item, good in zip(items, created, strict=True)}
    marks = ("finished", "carried_over", "entered_by_organizer")
    create_in_batches(
        [
            Seat(
                poll=poll,
                member_id=members[entry["id"]],
                since=since[entry["id"]],
                **{mark: entry.get(mark, False) for mark in marks},
            )
            for entry in entries
            if entry["id"] in members
        ]
    )
    apart = [each["ratings"] for each in export.get("withdrawn", [])]
    store_ratings(
        poll.group,
        {
            members[entry["id"]]: [*entry["ratings"], *(each[row] for each in apart)]
            for row, entry in enumerate(entries)
            if entry["id"] in members
        },
        [goods[item["id"]] for item in [*running, *withdrawn]],
        count,
    )
    return goods


def _create_result(poll: Poll, vetted: Vetted, goods: Ids, members: Ids) -> Result:
    old = vetted.snapshot
    snapshot: Snapshot = {
        **old,
        "include": [goods[item] for item in old["include"]],
        "exclude": [goods[item] for item in old["exclude"]],
        "items": [{**item, "id": goods[item["id"]]} for item in old["items"]],
        "members": [{**member, "id": members[member["id"]]} for member in old["members"]],
    }
    report = vetted.report
    summary = summarize(snapshot, report) if report else bare_summary(snapshot, vetted.picks)
    keep_alive(poll.group)
    return Result.objects.create(
        poll=poll,
        created_at=vetted.closed_at,
        snapshot=snapshot,
        report=report,
        ratings_deleted=vetted.ratings_deleted,
        **({} if vetted.job == Job.Type.RESULT else {"summary": summary}),
    )


def _prove(job: Job, effort: Effort) -> tuple[Snapshot, Report] | None:
    if (result := Result.objects.filter(pk=job.result_id or 0).first()) is None:
        return None
    [rivals] = lifecycle.arguments_of(job) or [{}]  # Release 0.1.0 gave this job none.
    report = confirm(result.snapshot, result.report, rivals, settings.SOLVE_TIME_LIMIT, effort)
    return (result.snapshot, report) if report else None


PROOF = lifecycle.Recipe(_prove, store_report)
