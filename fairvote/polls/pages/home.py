"""The home page, which creates a poll."""

from http import HTTPStatus

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from allocation.rules import rules_for
from fairvote.polls.forms.base import add_problems
from fairvote.polls.forms.new_poll import PollForm
from fairvote.polls.kinds import KINDS, PICKS
from fairvote.polls.operations import (
    PollDraft,
    add_organizer,
    create_example,
    create_example_club,
    create_poll,
)

from .this_device import Entry, groups_on

GROUPS_SHOWN = 3


@require_http_methods(["GET", "HEAD", "POST"])
def home(request: HttpRequest) -> HttpResponse:
    kind = KINDS.get(request.GET.get("kind", ""), PICKS)
    form = PollForm(request.POST if request.method == "POST" else None, kind=kind.name)
    if form.is_valid():
        items = form.cleaned_data["items"]
        on_one_line = len(items) == 1 and "," in items[0].name
        hint = _("The list has only one item: commas do not separate items, new lines do.")
        try:
            poll = create_poll(PollDraft(kind=kind.name, **form.cleaned_data))
        except ValidationError as error:
            add_problems(form, error)
            if on_one_line:
                form.add_error("items", hint)
        else:
            if on_one_line:
                where = _("You can edit it under “%(page)s”.") % {"page": kind.items_title}
                messages.warning(request, f"{hint} {where}")
            if isinstance(request.user, User):
                add_organizer(poll.group, request.user)
            return redirect(poll.organizer_url)
    return _home_page(request, form)


@require_http_methods(["GET", "HEAD", "POST"])
def other_kind(request: HttpRequest) -> HttpResponse:
    """The home page with another kind's form, which keeps all that was typed."""
    if request.method != "POST":
        return redirect("home")
    kind = KINDS.get(request.POST.get("kind", ""), PICKS)
    typed = {name: request.POST[name] for name in PollForm.base_fields if name in request.POST}
    typed.pop("rule", None)  # Each kind has a usual rule of its own.
    return _home_page(request, PollForm(None, kind=kind.name, initial=typed))


def _first_entries(request: HttpRequest) -> list[Entry]:
    """The groups that were used last. A family's members must not crowd out their organizer."""
    entries = groups_on(request)
    groups = [entry.group.pk for entry in entries]
    entries.sort(key=lambda entry: (groups.index(entry.group.pk), entry.viewer.member is not None))
    return entries[:GROUPS_SHOWN]


def _home_page(request: HttpRequest, form: PollForm) -> HttpResponse:
    context = {
        "form": form,
        "rules": rules_for(form.kind.name).values(),
        "other_kinds": [each for each in KINDS.values() if each is not form.kind],
        "entries": _first_entries(request),
    }
    status = HTTPStatus.UNPROCESSABLE_ENTITY if form.errors else HTTPStatus.OK
    return render(request, "polls/home.html", context, status=status)


@require_POST
def example(request: HttpRequest) -> HttpResponse:
    if "club" in request.POST:
        message = _(
            "We made up this club of five thriller readers and three poetry readers. Everyone has "
            "rated this month's books. Close the poll to see whose turn it is."
        )
        messages.info(request, message)
        return redirect(create_example_club().group.organizer_url)
    return redirect(create_example().organizer_url)
