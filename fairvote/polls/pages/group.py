"""The organizer's pages about the group as a whole."""

from typing import Any

from django.core.paginator import Paginator
from django.forms import BaseForm, Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fairvote.polls.forms.group import GroupForm
from fairvote.polls.models import Group, Member
from fairvote.polls.operations import (
    change_group,
    delete_group,
    replace_group_link,
    replace_organizer_link,
)
from fairvote.polls.presenters.history import Round, records, rounds

from .access import group_for_organizer
from .form_page import done, form_page, posted, problems_shown_in, show_form

ROUNDS_A_PAGE = 10
MEMBERS_A_PAGE = 20
NAMES_SHOWN = 24


@require_safe
def group(request: HttpRequest, token: str) -> HttpResponse:
    group = group_for_organizer(token)
    history = rounds(group, reader=None)
    names = list(group.members.values_list("name", flat=True))
    newest = history[0]
    context = {
        **history_context(request, group, history, reader=None),
        "running": [each.poll for each in history if each.poll.is_open],
        "continues": newest.poll if newest.result else None,
        "names": names[:NAMES_SHOWN],
        "more_names": len(names[NAMES_SHOWN:]),
    }
    return render(request, "polls/group/for_organizer.html", context)


def history_context(
    request: HttpRequest, group: Group, history: list[Round], *, reader: Member | None
) -> dict[str, Any]:
    past = [each for each in history if each.earlier or not each.poll.is_open]
    people = records(group, history, reader=reader)
    return {
        "group": group,
        "member": reader,
        "token": reader.token if reader else group.organizer_token,
        "rounds": Paginator(past, ROUNDS_A_PAGE).get_page(request.GET.get("rounds")),
        "records": Paginator(people, MEMBERS_A_PAGE).get_page(request.GET.get("members")),
    }


@form_page
def settings(request: HttpRequest, token: str) -> HttpResponse:
    group = group_for_organizer(token)
    initial = {"name": group.name, "by_invitation": group.by_invitation}
    form = GroupForm(posted(request), initial=initial)
    if form.is_valid():
        with problems_shown_in(form):
            change_group(group, **form.cleaned_data)
            return done(request, _("The settings are saved."), group.organizer_url)
    return group_page(request, "settings", group, form)


@form_page
def new_group_link(request: HttpRequest, token: str) -> HttpResponse:
    group, form = group_for_organizer(token), Form(posted(request))
    back = reverse("group-settings", args=[token])
    if form.is_valid():
        with problems_shown_in(form):
            replace_group_link(group)
            return done(request, _("The group has a new link. The old one no longer works."), back)
    return group_page(request, "new_group_link", group, form, back=back)


@form_page
def new_organizer_link(request: HttpRequest, token: str) -> HttpResponse:
    group, form = group_for_organizer(token), Form(posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            replace_organizer_link(group)
            message = _(
                "You have a new organizer link, and the old one no longer works. Keep it now."
            )
            return done(request, message, "group-settings", group.organizer_token)
    back = reverse("group-settings", args=[token])
    return group_page(request, "new_organizer_link", group, form, back=back)


@form_page
def delete(request: HttpRequest, token: str) -> HttpResponse:
    group, form = group_for_organizer(token), Form(posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            delete_group(group)
            return done(request, _("“%(name)s” is deleted.") % {"name": group.name}, "home")
    return group_page(request, "delete", group, form)


def group_page(
    request: HttpRequest, name: str, group: Group, form: BaseForm, **more: object
) -> HttpResponse:
    context = {"group": group, "token": group.organizer_token, "back": group.organizer_url, **more}
    return show_form(request, f"polls/group/{name}.html", form, **context)
