"""The organizer's pages about the group as a whole."""

from typing import Any, cast

from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q
from django.forms import BaseForm, Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from allocation.rules import RULES
from fairvote.polls.forms.group import GroupForm, TurnsForm
from fairvote.polls.models import Group, Result
from fairvote.polls.operations import (
    change_group,
    delete_group,
    replace_group_link,
    replace_organizer_link,
    set_carry_over,
    settle_group,
    start_season,
)
from fairvote.polls.policy import ORGANIZER, Viewer
from fairvote.polls.presenters.download_response import export_response
from fairvote.polls.presenters.history import Picture, Round, Rounds, records
from fairvote.polls.presenters.picks import coming_up
from fairvote.polls.presenters.season import next_round_standings
from fairvote.polls.seasons import this_season

from .form_page import done, form_page, posted, problems_shown_in, show_form
from .link_tokens import group_for_organizer
from .this_device import remembers_link

ROUNDS_A_PAGE = 10
MEMBERS_A_PAGE = 20
NAMES_SHOWN = 24


@require_safe
@remembers_link
def group(request: HttpRequest, token: str) -> HttpResponse:
    group = group_for_organizer(token)
    history = history_context(request, group, ORGANIZER)
    names = list(group.members.values_list("name", flat=True))
    newest = group.polls.order_by("-pk").values("pk")[:1]
    context = {
        **history,
        "running": group.polls.open().order_by("-pk"),
        "continues": group.polls.filter(pk__in=newest, result__summary__isnull=False).first(),
        "names": names[:NAMES_SHOWN],
        "more_names": len(names[NAMES_SHOWN:]),
    }
    return render(request, "polls/group/for_organizer.html", context)


def history_context(request: HttpRequest, group: Group, viewer: Viewer) -> dict[str, Any]:
    """One page of the group's past rounds, with how one page of its members fared in them."""
    settle_group(group)
    solved = Result.objects.filter(poll=OuterRef("pk"), summary__isnull=False)
    past = group.polls.filter(
        Q(result__isnull=False) | Q(deadline__lte=timezone.now()) | Exists(solved)
    )
    pages = Paginator(cast("list[Round]", Rounds(past, viewer)), ROUNDS_A_PAGE)
    rounds = pages.get_page(request.GET.get("rounds"))
    standings = next_round_standings(group, viewer)
    fared = records(group, list(rounds), standings, viewer)
    people = Paginator(fared, MEMBERS_A_PAGE).get_page(request.GET.get("members"))
    return {
        "group": group,
        "viewer": viewer,
        "member": viewer.member,
        "token": viewer.token_in(group),
        "rounds": rounds,
        "records": people,
        "picture": Picture.of(group, list(rounds), list(people), viewer),
        "standings": standings,
        "coming": coming_up(group),
    }


@require_safe
def export(request: HttpRequest, token: str) -> HttpResponse:
    return export_response(group_for_organizer(token))


@form_page
def turns(request: HttpRequest, token: str) -> HttpResponse:
    group = group_for_organizer(token)
    form = TurnsForm(posted(request), initial={"carry_over": group.carry_over})
    if form.is_valid():
        with problems_shown_in(form):
            set_carry_over(group, **form.cleaned_data)
            return done(request, _("The settings are saved."), group.organizer_url)
    newest, rounds = group.polls.last(), this_season(group).count()
    rule = RULES[newest.rule] if newest else None
    return group_page(request, "turns", group, form, rule=rule, rounds=rounds)


@form_page
def new_season(request: HttpRequest, token: str) -> HttpResponse:
    group, form = group_for_organizer(token), Form(posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            start_season(group)
            return done(request, _("A fresh season has begun."), group.organizer_url)
    return group_page(request, "new_season", group, form, back=reverse("turns", args=[token]))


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
