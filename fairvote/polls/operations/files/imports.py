"""Making a poll of an uploaded file: in the request if that is quick, and else in a worker."""

import json
import re
import threading
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from allocation.clock import Deadline, Stopped
from allocation.formats import Reading
from allocation.instances.quotas import quota_time_limit
from allocation.messages import parts_of
from fairvote.languages.wording import ACTIVE
from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.limits import EXPORT_FILE, POLL_FILE, QUICK_EXPORT_BYTES, QUICK_RATINGS
from fairvote.polls.models import Job, Poll, UploadPart
from fairvote.polls.models.locks import Refused
from fairvote.polls.operations.accounts import add_organizer
from fairvote.polls.operations.closing import close_poll
from fairvote.polls.operations.hidden_groups import ABANDONED_AFTER, giving_way
from fairvote.tokens import new_token

from .export_checks import Entry, check_export
from .restore import Restored, published
from .restore_group import stage_export
from .solve import MAX_WAITING, Busy, Ticket
from .upload import Table, fit_table, poll_for_table, read_upload, stage_table

LANE = -1
PART_BYTES = 10**6
UNDER_WAY = (Job.State.WAITING, Job.State.RUNNING)
AWAIT_SECONDS = 300
# A request that awaits an import does no work, but it takes up one of the server's threads.
_awaiting = threading.BoundedSemaphore(4)


@dataclass(frozen=True)
class Order:
    """How to read a file, and what to make of it."""

    #: The file's name. It is empty for pasted cells, which are text.
    name: str
    options: list[str] = field(default_factory=list)
    #: The kind of poll whose costs, categories or questions a table must give.
    kind: str | None = None
    #: For a table, the arguments of `poll_for_table`.
    wishes: dict[str, Any] = field(default_factory=dict)
    #: Whether a table's poll is closed at once.
    closes: bool = False
    #: The id of the account that is to keep the group.
    user: int | None = None

    def read(self, content: bytes) -> Reading:
        limits = EXPORT_FILE if looks_like_export(content) else POLL_FILE
        given = content if self.name else content.decode(errors="replace")
        return read_upload(given, self.name, self.options, limits, kind=self.kind)


def looks_like_export(start: bytes) -> bool:
    return bool(re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"', start))


def is_large_export(content: bytes) -> bool:
    """Whether even reading it is left to a worker."""
    return len(content) > QUICK_EXPORT_BYTES and looks_like_export(content)


def import_export(
    content: bytes, order: Order, reading: Reading | None = None
) -> Restored | Ticket:
    """Restore an export. Pass its `reading` if it has been read already."""
    if len(content) > QUICK_EXPORT_BYTES:
        return _leave_to_worker(content, order)
    try:
        with quota_time_limit(settings.QUICK_SECONDS):
            staged = stage_export(reading or order.read(content), Effort())
    except Stopped:
        return _leave_to_worker(content, order)
    return _finished(published(staged), order)


def check_quickly(export: Entry) -> None:
    """Check an export for its preview. Quotas that take long are left for the import to check."""
    with suppress(Stopped), quota_time_limit(settings.QUICK_SECONDS):
        check_export(export)


def import_table(content: bytes, order: Order, table: Table) -> Restored | Ticket:
    """Create a poll from the `table` that `content` holds. Bad wishes are refused at once."""
    poll, goods = poll_for_table(table, **order.wishes)
    if table.rated > QUICK_RATINGS:
        return _leave_to_worker(content, order)
    return _finished(published(Restored(stage_table(table, poll, goods, Effort()), [])), order)


def collect_import(token: str) -> Restored | Ticket | None:
    """What a worker has imported, or its ticket while it runs. None if the token is unknown."""
    if (job := Job.objects.filter(key=_key(token)).first()) is None:
        return None
    if job.state == Job.State.FAILED:
        raise Refused(
            _("The import failed, and nothing was kept. Send the file again to retry it.")
        )
    if job.state != Job.State.DONE:
        return Ticket(token, job)
    if "problems" in job.output:
        raise ValidationError(
            {field: _spelled(each) for field, each in job.output["problems"].items()}
        )
    # Once the organizer's link has been replaced, the ticket must not lead to the new one.
    own = Poll.objects.filter(pk=job.output["poll"], group__organizer_token=job.output["token"])
    return Restored(poll, _spelled(job.output["notes"])) if (poll := own.first()) else None


def await_import(ticket: Ticket) -> Restored | Ticket:
    """As `collect_import` once the worker is done. The ticket, if waiting is too much to ask."""
    if not _awaiting.acquire(blocking=False):
        return ticket
    try:
        deadline = Deadline(AWAIT_SECONDS)
        under_way = Job.objects.filter(pk=ticket.job.pk, state__in=UNDER_WAY)
        while under_way.exists() and not deadline.passed:
            time.sleep(0.2)
    finally:
        _awaiting.release()
    return collect_import(ticket.token) or ticket


def drop_used_uploads() -> None:
    """For the workers. Delete the files whose import has ended, or has never begun."""
    jobs = Job.objects.filter(lane=LANE)
    is_over = Q(key__in=jobs.values("key")) | Q(created_at__lt=timezone.now() - ABANDONED_AFTER)
    needed = jobs.filter(state__in=UNDER_WAY).values("key")
    used = UploadPart.objects.filter(is_over).exclude(key__in=needed)
    for pk in list(used.values_list("pk", flat=True)):
        with giving_way():
            UploadPart.objects.filter(pk=pk).delete()


def _stored(messages: list[str]) -> str:
    """Their parts, so that each reader gets their own language.

    They are JSON within JSON, since PostgreSQL's cannot hold every character that a file can.
    """
    return json.dumps(list(map(parts_of, messages)))


def _spelled(stored: str) -> list[Any]:
    return list(map(ACTIVE.message, json.loads(stored)))


def _key(token: str) -> str:
    return f"import:{token}"


def _leave_to_worker(content: bytes, order: Order) -> Ticket:
    if Job.objects.filter(lane=LANE, state=Job.State.WAITING).count() >= MAX_WAITING:
        raise Busy(_("Too many large files are waiting to be imported."))
    key = _key(token := new_token())
    for start in range(0, len(content), PART_BYTES):
        part = zlib.compress(content[start : start + PART_BYTES], 1)
        with giving_way():
            UploadPart.objects.create(key=key, content=part)
    job = lifecycle.add(
        Job.Type.IMPORT, key, None, vars(order), translation.get_language(), lane=LANE
    )
    lifecycle.wake(LANE)
    return Ticket(token, job)


def _finished(made: Restored, order: Order) -> Restored:
    if order.user and (user := User.objects.filter(pk=order.user).first()):
        add_organizer(made.poll.group, user)
    try:
        if order.closes:
            close_poll(made.poll)
    except Refused as refusal:
        return replace(made, notes=[*made.notes, str(refusal)])
    return made


def _stage(job: Job, effort: Effort) -> dict[str, Any]:
    given, language = lifecycle.arguments_of(job)
    order = Order(**given)
    effort.counter("reading", 1)
    parts = UploadPart.objects.filter(key=job.key).order_by("pk").values_list("content", flat=True)
    try:
        with translation.override(language):
            reading = order.read(b"".join(map(zlib.decompress, parts)))
            if order.wishes:
                table = fit_table(reading)
                poll = stage_table(table, *poll_for_table(table, **order.wishes), effort)
                made = Restored(poll, [*(note.text for note in reading.notes), *table.notes])
            else:
                made = stage_export(reading, effort)
            made = _finished(made, order)
    except ValidationError as error:
        problems = error.message_dict.items()
        return {"problems": {field: _stored(each) for field, each in problems}}
    token, notes = made.poll.group.organizer_token, _stored(made.notes)
    return {"poll": made.poll.pk, "token": token, "notes": notes, "jobs": made.jobs}


def _publish(job: Job, output: dict[str, Any]) -> None:
    """The group appears in the transaction that ends the job, so no retry can make a second."""
    if "poll" in output:
        published(Restored(Poll.objects.get(pk=output["poll"]), [], output["jobs"]))


IMPORT = lifecycle.Recipe(_stage, _publish, keeps=True)
