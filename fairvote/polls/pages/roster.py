"""The organizer's pages for adding, renaming and removing members, and replacing their links."""

from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fairvote.polls.forms.group import AddMembersForm, NameForm, RemoveMemberForm
from fairvote.polls.models import Group, Poll
from fairvote.polls.operations import (
    add_members,
    erase_removed_member,
    name_in_results,
    remove_member,
    rename_member,
    replace_member_link,
)
from fairvote.polls.policy import ORGANIZER, privacy_of, sees_ratings, token_to_send

from .form_page import done, form_page, posted, problems_shown_in
from .group import group_page
from .link_tokens import group_for_organizer, member_for_organizer


@form_page
def members(request: HttpRequest, token: str) -> HttpResponse:
    group = group_for_organizer(token)
    form = AddMembersForm(posted(request))
    if privacy_of(group) == "secret":
        form.fields["names"].help_text = _("One name on each line.")
    if form.is_valid():
        with problems_shown_in(form):
            count = len(add_members(group, form.cleaned_data["names"]))
            message = ngettext("%(count)d member added.", "%(count)d members added.", count)
            return done(request, message % {"count": count}, request.path)
    poll = group.polls.open().last()
    back = poll.organizer_url if poll else group.organizer_url
    context = {
        "members": [(person, token_to_send(ORGANIZER, person)) for person in group.members.all()],
        "open_poll": poll,
        "enters_ratings": poll and sees_ratings(ORGANIZER, poll),
        "zone": _zone(poll, group),
    }
    return group_page(request, "members", group, form, back=back, **context)


@form_page
def member(request: HttpRequest, token: str, member_id: int) -> HttpResponse:
    person = member_for_organizer(token, member_id)
    back = reverse("members", args=[token])
    form = NameForm(posted(request), initial={"name": person.name})
    if form.is_valid():
        with problems_shown_in(form):
            rename_member(person, form.cleaned_data["name"])
            return done(request, _("“%(name)s” is saved.") % {"name": person.name}, back)
    polls = person.group.polls.open().order_by("-pk")
    context = {
        "person": person,
        "token_to_send": token_to_send(ORGANIZER, person),
        "polls": [poll for poll in polls if sees_ratings(ORGANIZER, poll)],
        "zone": _zone(next(iter(polls), None), person.group),
    }
    return group_page(request, "member", person.group, form, back=back, **context)


def _zone(open_poll: Poll | None, group: Group) -> str:
    return (open_poll or group.polls.latest("pk")).time_zone


@form_page
def new_link(request: HttpRequest, token: str, member_id: int) -> HttpResponse:
    person, form = member_for_organizer(token, member_id), Form(posted(request))
    back = reverse("member", args=[token, member_id])
    if form.is_valid():
        with problems_shown_in(form):
            message = _("Here is the new link. The old one no longer works.")
            return done(request, message, "member", token, replace_member_link(person).pk)
    context = {"person": person, "keeps_ratings": token_to_send(ORGANIZER, person) is not None}
    return group_page(request, "new_member_link", person.group, form, back=back, **context)


@form_page
def remove(request: HttpRequest, token: str, member_id: int) -> HttpResponse:
    person = member_for_organizer(token, member_id)
    form = RemoveMemberForm(posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            remove_member(person, **form.cleaned_data)
            message = _("“%(name)s” is removed.") % {"name": person.name}
            return done(request, message, "members", token)
    back = reverse("member", args=[token, member_id])
    return group_page(request, "remove_member", person.group, form, person=person, back=back)


@form_page
def erase(request: HttpRequest, token: str, member_id: int) -> HttpResponse:
    group, form = group_for_organizer(token), Form(posted(request))
    if group.members.filter(pk=member_id).exists():
        return redirect("remove-member", token, member_id)
    if (name := name_in_results(group, member_id)) is None:
        raise Http404
    if form.is_valid():
        with problems_shown_in(form):
            erase_removed_member(group, member_id)
            return done(request, _("“%(name)s” is erased.") % {"name": name}, group.organizer_url)
    return group_page(request, "erase_member", group, form, erased=name)
