"""The upload page: a file or pasted cells, a preview of what was understood, and then a poll."""

from http import HTTPStatus
from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from allocation.formats import Note, Reading
from allocation.rules import rules_for
from fairvote.polls import operations
from fairvote.polls.forms.upload import Source, SourceForm, TablePollForm
from fairvote.polls.limits import MAX_NAME_LENGTH, MAX_OPTIONS, MAX_STORED_RATINGS, POLL_FILE
from fairvote.polls.models import Poll
from fairvote.polls.money import spell_amount
from fairvote.polls.presenters.sheet_roles import sheet_roles
from fairvote.polls.scales import figure

from .form_page import form_page, posted, problems_shown_in, refusal_shown, show_form

MEMBERS_SHOWN = 8
ITEMS_SHOWN = 12
PREVIEW = "polls/upload/preview.html"


@form_page
def upload(request: HttpRequest) -> HttpResponse:
    form = SourceForm(posted(request), request.FILES or None)
    if form.is_valid():
        source, options = form.source, _options(request)
        kind = form.cleaned_data["kind"]
        context: dict[str, Any] = {"source": source, "options": options, "kind": kind}
        try:
            # Pasted cells are text, whose encoding is not in doubt.
            content = source.content if source.name else source.content.decode(errors="replace")
            reading = operations.read_upload(content, source.name, options, kind=kind)
            return _preview(request, reading, source, context)
        except ValidationError as error:
            choices = getattr(error, "choices", ())
            if choices or options:
                sheet = sheet_roles(getattr(error, "overview", None))
                context |= {"problems": _problems(error), "choices": choices, "sheet": sheet}
                status = HTTPStatus.OK if choices else HTTPStatus.UNPROCESSABLE_ENTITY
                return render(request, PREVIEW, context, status=status)
            field = "cells" if "cells" in form.changed_data and not source.name else "file"
            form.add_error(field, ValidationError(_problems(error)))
    return show_form(
        request, "polls/upload/start.html", form, limits=POLL_FILE, ratings=MAX_STORED_RATINGS
    )


def _options(request: HttpRequest) -> list[str]:
    """The choices made so far, with the one that was just made or without the one just undone."""
    data = request.POST
    own = [data.get("own", "").strip()] if "set" in data else []
    # The later of two choices wins, so one that is made again moves to the end.
    latest_first = dict.fromkeys(reversed([*data.getlist("option"), *data.getlist("choose"), *own]))
    kept = [option for option in latest_first if option and option != data.get("undo")]
    return kept[:MAX_OPTIONS][::-1]


def _problems(error: ValidationError) -> list[str]:
    """List an error's messages. One about a field of an export is prefixed with that field."""
    return [
        message if field in ("file", "options", "result") else f"{field}: {message}"
        for field, each in error.message_dict.items()
        for message in each
    ]


def _preview(
    request: HttpRequest, reading: Reading, source: Source, context: dict[str, Any]
) -> HttpResponse:
    wish = request.POST.get("create")
    if reading.export:
        operations.check_export(reading.export)
        if wish:
            restored = operations.restore_export(reading)
            if reading.group:
                messages.success(request, _("The group is restored. All its links are new."))
            else:
                messages.success(request, _("The poll is restored. All its links are new."))
            for note in restored.notes:
                messages.info(request, note)
            return _handed_over(request, restored.poll, closes=False)
    table = operations.fit_table(reading)
    kind = reading.settings.kind if reading.export else context["kind"] or reading.settings.kind
    title = reading.settings.title or PurePath(source.name).stem
    typed = {name: request.POST[name] for name in TablePollForm.base_fields if name in request.POST}
    budget = table.budget and spell_amount(table.budget, table.currency)
    initial = {"title": title[:MAX_NAME_LENGTH], "k": reading.settings.k, "budget": budget, **typed}
    data = request.POST if wish else None
    form = TablePollForm(data, kind=kind, currency=table.currency, initial=initial)
    if form.is_valid():
        with problems_shown_in(form):
            poll = operations.create_from_table(table, kind=kind, **form.cleaned_data)
            return _handed_over(request, poll, closes=wish == "closed")
    rows = [
        (member, [steps and figure(steps, table.unit) for steps in row[:ITEMS_SHOWN]])
        for member, row in zip(table.members[:MEMBERS_SHOWN], table.rows, strict=False)
    ]
    context |= {
        "reading": reading,
        "table": table,
        "sheet": sheet_roles(reading.overview),
        "notes": [*reading.notes, *map(Note, table.notes)],
        "headings": table.drafts(kind)[:ITEMS_SHOWN],
        "currency": table.currency,
        "rows": rows,
        "is_cut": len(table.members) > MEMBERS_SHOWN or len(table.items) > ITEMS_SHOWN,
        "rules": rules_for(kind).values(),
    }
    return show_form(request, PREVIEW, form, **context)


def _handed_over(request: HttpRequest, poll: Poll, *, closes: bool) -> HttpResponse:
    if isinstance(request.user, User):
        operations.add_organizer(poll.group, request.user)
    if closes:
        with refusal_shown(request):
            operations.close_poll(poll)
            messages.info(request, _("Bookmark this page: its address is your organizer link."))
            return redirect("organizer-result", poll.group.organizer_token, poll.pk)
    return redirect(poll.organizer_url)
