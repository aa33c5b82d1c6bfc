"""The organizer's pages that edit a poll's items or settings, start its next round or delete it."""

from django.core.paginator import Paginator
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from fairvote.polls.forms.manage_poll import (
    EditItemForm,
    EditListForm,
    NextRoundForm,
    SettingsForm,
    changed_settings,
)
from fairvote.polls.models import Good, Poll
from fairvote.polls.operations import (
    ItemEdit,
    Keep,
    change_settings,
    delete_poll,
    kept_goods,
    revise_items,
    settle,
    start_next_round,
)
from fairvote.polls.seasons import takes_turns

from .form_page import done, form_page, posted, problems_shown_in, show_form
from .link_tokens import poll_for_organizer

ITEMS_A_PAGE = 50


@form_page
def items(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    form = EditListForm(poll, posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            terms = dict(form.cleaned_data)
            revise_items(poll, add=terms.pop("items"), **terms)
            return done(request, _("The list is saved."), request.path)
    goods = poll.goods.select_related("suggested_by")
    page = Paginator(goods, ITEMS_A_PAGE).get_page(request.GET.get("page"))
    return _page(request, "items", poll, form, goods=page)


@form_page
def item(request: HttpRequest, token: str, poll_id: int, item_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    good = get_object_or_404(Good, poll=poll, pk=item_id)
    page = poll.goods.filter(pk__lt=good.pk).count() // ITEMS_A_PAGE + 1
    back = f"{reverse('items', args=[token, poll_id])}?page={page}"
    form = EditItemForm(poll, posted(request), initial=vars(good.as_edit()))
    if form.is_valid():
        with problems_shown_in(form):
            edit = ItemEdit(**form.cleaned_data)
            revise_items(poll, edit={good.pk: edit})
            return done(request, _("“%(name)s” is saved.") % {"name": edit.name}, back)
    return _page(request, "item", poll, form, good=good, back=back)


@form_page
def settings(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    form = SettingsForm(poll, posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            change_settings(poll, **changed_settings(form))
            return done(request, _("The settings are saved."), poll.organizer_url)
    return _page(request, "settings", poll, form)


@form_page
def next_round(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    if started := Poll.objects.filter(previous=poll).first():
        return redirect(started.organizer_url)
    settle(poll)
    form = NextRoundForm(poll, len(kept_goods(poll, Keep.UNPICKED)), posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            started = start_next_round(poll, form.draft())
            message = _(
                "The next round is open. Everyone's personal link leads to it. Send theirs again "
                "to anyone who has lost it."
            )
            return done(request, message, started.organizer_url)
    elif not form.is_bound and not poll.result_id:
        return redirect(poll.organizer_url)
    vetoed = poll.goods.filter(status=Good.Status.VETOED)
    return _page(request, "next_round", poll, form, vetoed=vetoed, takes_turns=takes_turns(poll))


@form_page
def delete(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll = poll_for_organizer(token, poll_id)
    is_last = poll.group.polls.count() == 1
    form = Form(posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            delete_poll(poll)
            onward = "home" if is_last else poll.group.organizer_url
            return done(request, _("“%(name)s” is deleted.") % {"name": poll.title}, onward)
    return _page(request, "delete", poll, form, is_last=is_last)


def _page(request: HttpRequest, name: str, poll: Poll, form: Form, **more: object) -> HttpResponse:
    context = {"poll": poll, "token": poll.group.organizer_token, "back": poll.organizer_url}
    return show_form(request, f"polls/manage/{name}.html", form, **context | more)
