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
    status = HTTPStatus.UNPROCESSABLE_ENTITY if form.errors else HTTPStatus.OK
    others = [each for each in KINDS.values() if each is not kind]
    context = {"form": form, "rules": rules_for(kind.name).values(), "other_kinds": others}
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
