"""The upload page: a file or pasted cells, a preview of what was understood, and then a poll."""

from dataclasses import replace
from http import HTTPStatus
from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from allocation.formats import Note, Reading
from allocation.rules import rules_for
from fairvote.languages.wording import translated
from fairvote.polls import operations
from fairvote.polls.forms.upload import Source, SourceForm, TablePollForm
from fairvote.polls.limits import MAX_MEMBERS, MAX_NAME_LENGTH, MAX_OPTIONS, POLL_FILE
from fairvote.polls.money import spell_amount
from fairvote.polls.operations import Busy, Order, Refused, Restored, Ticket
from fairvote.polls.presenters.progress import wait_for_import
from fairvote.polls.presenters.sheet_roles import sheet_roles
from fairvote.polls.scales import figure

from .form_page import form_page, posted, problems_shown_in, show_form

MEMBERS_SHOWN = 8
ITEMS_SHOWN = 12
PREVIEW = "polls/upload/preview.html"
IMPORTING = "polls/upload/importing.html"
# In the address of an import, this says that it ends on the result page.
RESULT = "result"


@form_page
def upload(request: HttpRequest) -> HttpResponse:
    form = SourceForm(posted(request), request.FILES or None)
    if form.is_valid():
        source, options = form.source, _options(request)
        kind = form.cleaned_data["kind"]
        context: dict[str, Any] = {"source": source, "options": options, "kind": kind}
        order = Order(source.name, options, kind, user=request.user.pk)
        try:
            if operations.is_large_export(source.content):
                return _handed_over(request, operations.import_export(source.content, order))
            return _preview(request, order.read(source.content), source, order, context)
        except Busy as busy:
            form.add_error("file", str(busy))
        except ValidationError as error:
            choices = getattr(error, "choices", ())
            if choices or options:
                sheet = sheet_roles(getattr(error, "overview", None))
                context |= {"problems": _problems(error), "choices": choices, "sheet": sheet}
                status = HTTPStatus.OK if choices else HTTPStatus.UNPROCESSABLE_ENTITY
                return render(request, PREVIEW, context, status=status)
            field = "cells" if "cells" in form.changed_data and not source.name else "file"
            form.add_error(field, ValidationError(_problems(error)))
    return show_form(request, "polls/upload/start.html", form, limits=POLL_FILE)


@require_safe
def importing(request: HttpRequest, token: str) -> HttpResponse:
    """The progress of a large file, and then the way to its poll."""
    made, problems = None, []
    try:
        made = operations.collect_import(token)
    except (ValidationError, Refused) as error:
        problems = _problems(error) if isinstance(error, ValidationError) else [str(error)]
    if isinstance(made, Ticket):
        return render(request, IMPORTING, {"wait": wait_for_import(made.job)})
    if "HX-Request" in request.headers:
        # The page first stops asking every second, or each answer would restart a slow reload.
        if "over" in request.GET:
            return HttpResponseClientRefresh()
        return render(request, IMPORTING, {"is_over": True})
    if problems:
        status = HTTPStatus.UNPROCESSABLE_ENTITY
        return render(request, IMPORTING, {"problems": problems}, status=status)
    if made is None:
        raise Http404
    messages.success(request, _("The file is imported. All its links are new."))
    return _handed_over(request, made, shows_result=RESULT in request.GET)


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
    request: HttpRequest, reading: Reading, source: Source, order: Order, context: dict[str, Any]
) -> HttpResponse:
    wish = request.POST.get("create")
    if reading.export:
        operations.check_quickly(reading.export)
        if wish:
            restored = operations.import_export(source.content, order, reading)
            if isinstance(restored, Ticket):
                return _handed_over(request, restored)
            if reading.group:
                messages.success(request, _("The group is restored. All its links are new."))
            else:
                messages.success(request, _("The poll is restored. All its links are new."))
            return _handed_over(request, restored)
    table = operations.fit_table(reading)
    kind = reading.settings.kind if reading.export else context["kind"] or reading.settings.kind
    title = reading.settings.title or PurePath(source.name).stem
    typed = {name: request.POST[name] for name in TablePollForm.base_fields if name in request.POST}
    budget = table.budget and spell_amount(table.budget, table.currency, grouped=False)
    initial = {"title": title[:MAX_NAME_LENGTH], "k": reading.settings.k, "budget": budget, **typed}
    data = request.POST if wish else None
    form = TablePollForm(data, kind=kind, currency=table.currency, initial=initial)
    if form.is_valid():
        with problems_shown_in(form):
            wishes = {"kind": kind, **form.cleaned_data}
            order = replace(order, wishes=wishes, closes=wish == "closed")
            made = operations.import_table(source.content, order, table)
            return _handed_over(request, made, shows_result=order.closes)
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
        "takes_more": len(table.members) < MAX_MEMBERS,
        "rules": rules_for(kind).values(),
    }
    return show_form(request, PREVIEW, form, **context)


def _handed_over(
    request: HttpRequest, made: Restored | Ticket, *, shows_result: bool = False
) -> HttpResponse:
    if isinstance(made, Ticket):
        return redirect(reverse("importing", args=[made.token]) + f"?{RESULT}" * shows_result)
    for note in made.notes:
        messages.info(request, translated(note))
    poll = made.poll
    if shows_result and poll.result_id:
        messages.info(request, _("Bookmark this page: its address is your organizer link."))
        return redirect("organizer-result", poll.group.organizer_token, poll.pk)
    return redirect(poll.organizer_url)
