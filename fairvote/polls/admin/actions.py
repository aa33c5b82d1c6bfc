"""The admin site's actions on several polls at once: start, close, reopen, copy and so on."""

from collections.abc import Callable
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from fairvote.polls.jobs.lifecycle import sharing_time
from fairvote.polls.models import Poll, Result
from fairvote.polls.operations import (
    Refused,
    close_poll,
    duplicate_poll,
    recompute_result,
    reopen_poll,
    start_rating,
)
from fairvote.polls.presenters.download_response import export_response, file_stem
from fairvote.polls.presenters.participation import who_missed_items

MAX_POLLS_AN_ACTION = 100


@admin.action(description=_("Start the rating"))
def start(site: Any, request: HttpRequest, polls: QuerySet[Poll]) -> None:
    if _are_too_many(request, polls):
        return
    past = {poll.pk: poll for poll in polls if poll.phase != "nominating"}
    for poll in past.values():
        messages.info(request, f"{poll}: {_('It is not taking nominations, so nothing changed.')}")
    _apply(
        site,
        request,
        polls.exclude(pk__in=past),
        start_rating,
        gettext_noop("The rating has started."),
    )


@admin.action(description=_("Close and pick"))
def close(site: Any, request: HttpRequest, polls: QuerySet[Poll]) -> HttpResponse | None:
    if _are_too_many(request, polls):
        return None
    missed = [(poll, members) for poll in polls if (members := who_missed_items(poll))]
    if missed and "anyway" not in request.POST:
        context = {**site.admin_site.each_context(request), "polls": polls, "missed": missed}
        context["title"] = _("Close although some have not rated the new items?")
        return TemplateResponse(request, "admin/polls/close_anyway.html", context)
    solved = polls.filter(result__summary__isnull=False)
    for poll in solved:
        messages.info(request, f"{poll}: {_('It was closed already, so nothing changed.')}")
    _apply(site, request, polls.exclude(pk__in=solved), close_poll, gettext_noop("Closed."))
    return None


@admin.action(description=_("Reopen"))
def reopen(site: Any, request: HttpRequest, polls: QuerySet[Poll]) -> None:
    if _are_too_many(request, polls):
        return
    unclosed = {poll.pk: poll for poll in polls if poll.is_open}
    for poll in unclosed.values():
        messages.info(request, f"{poll}: {_('It was open already, so nothing changed.')}")
    _apply(site, request, polls.exclude(pk__in=unclosed), reopen_poll, gettext_noop("Reopened."))


@admin.action(description=_("Recompute the result"))
def recompute(site: Any, request: HttpRequest, polls: QuerySet[Poll]) -> None:
    _apply(site, request, polls, recompute_result, gettext_noop("Recomputed."))


@admin.action(description=_("Duplicate, without ratings"))
def duplicate(site: Any, request: HttpRequest, polls: QuerySet[Poll]) -> None:
    done = gettext_noop(
        "Duplicated. The group's link now leads to the copy, as its newest open poll."
    )
    _apply(site, request, polls, duplicate_poll, done)


@admin.action(description=_("Export as JSON"))
def export(site: Any, request: HttpRequest, polls: QuerySet[Poll]) -> HttpResponseBase | None:
    """Several polls come as a zip file, so that each is still one export."""
    if _are_too_many(request, polls):
        return None
    if len(polls) == 1:
        return export_response(polls[0])
    archive = BytesIO()
    with ZipFile(archive, "w", ZIP_DEFLATED) as files:
        for poll in polls:
            files.writestr(f"{poll.pk}-{file_stem(poll)}.json", export_response(poll).content)
    archive.seek(0)
    return FileResponse(archive, as_attachment=True, filename="polls.zip")


def _are_too_many(request: HttpRequest, polls: QuerySet[Poll]) -> bool:
    """Whether too many polls were chosen, in which case the user is shown an error."""
    if polls.count() <= MAX_POLLS_AN_ACTION:
        return False
    message = _("Nothing was done. Choose at most %(limit)d polls at a time.")
    messages.error(request, message % {"limit": MAX_POLLS_AN_ACTION})
    return True


@sharing_time()
def _apply(
    site: Any,
    request: HttpRequest,
    polls: QuerySet[Poll],
    operation: Callable[[Poll], object],
    done: str,
) -> None:
    if _are_too_many(request, polls):
        return
    for poll in polls:
        try:
            answer = operation(poll)
        except ValidationError as error:
            messages.error(request, f"{poll}: {' '.join(error.messages)}")
            continue
        except Refused as refusal:
            messages.error(request, f"{poll}: {refusal}")
            continue
        site.log_change(request, poll, done)  # In English, for each reader to translate.
        if isinstance(answer, Result) and answer.summary is None:
            messages.warning(request, f"{poll}: {_('Closed. Its result is being worked out.')}")
        else:
            messages.success(request, f"{poll}: {_(done)}")
