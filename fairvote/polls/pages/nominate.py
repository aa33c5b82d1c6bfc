"""The pages on which a member nominates items, or suggests one after the rating has started."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from fairvote.polls.forms.new_poll import SuggestionForm
from fairvote.polls.models import Good, Member, Poll
from fairvote.polls.operations import (
    ItemDraft,
    edit_nomination,
    items_wanted,
    settle,
    similar_items,
    suggest_item,
    withdraw_nomination,
)
from fairvote.polls.validation import name_key

from .form_page import done, form_page, posted, problems_shown_in, show_form
from .link_tokens import poll_for_member


@form_page
def suggest(request: HttpRequest, token: str, poll_id: int) -> HttpResponse:
    poll, member = poll_for_member(token, poll_id)
    settle(poll)
    back, alike = reverse("ballot", args=[token, poll_id]), []
    form = SuggestionForm(poll, posted(request))
    if not form.is_bound and (poll.phase != "rating" or not poll.allows_suggestions):
        return redirect(back)
    if form.is_valid():
        with problems_shown_in(form):
            item = ItemDraft(**form.cleaned_data)
            alike = [] if "anyway" in request.POST else similar_items(poll, item)
            if not alike or any(
                good.pk and name_key(good.name) == name_key(item.name) for good in alike
            ):
                alike, message = [], _("“%(name)s” is now on everyone's ballot.")
                if poll.is_nominating:
                    message = _("“%(name)s” is nominated.")
                return done(request, message % {"name": suggest_item(poll, member, item)}, back)
    if poll.phase == "nominating":
        return nomination_page(request, poll, member, form, alike=alike)
    context = {"poll": poll, "member": member, "back": back, "alike": alike}
    return show_form(request, "polls/manage/suggest.html", form, **context)


def nomination_page(
    request: HttpRequest,
    poll: Poll,
    member: Member,
    form: SuggestionForm | None = None,
    *,
    alike: list[Good] | None = None,
) -> HttpResponse:
    goods = list(poll.goods.on_ballot().order_by("-pk"))
    own = [good for good in goods if good.suggested_by_id == member.pk]
    context = {
        "poll": poll,
        "member": member,
        "own": own,
        "others": [good for good in goods if good.suggested_by_id != member.pk],
        "left": max(0, poll.nomination_limit - len(own)),
        "alike": alike,
        "wanted": items_wanted(poll) if poll.nominations_are_over else 0,
    }
    return show_form(request, "polls/nominate.html", form or SuggestionForm(poll, None), **context)


@form_page
def nomination(request: HttpRequest, token: str, poll_id: int, item_id: int) -> HttpResponse:
    poll, member = poll_for_member(token, poll_id)
    back = reverse("ballot", args=[token, poll_id])
    if not poll.goods.filter(pk=item_id).exists():  # It was withdrawn, perhaps by a second tap.
        return redirect(back)
    good = get_object_or_404(poll.goods, pk=item_id, suggested_by=member)
    form = SuggestionForm(poll, posted(request), initial=vars(good.as_edit()))
    if not form.is_bound and poll.phase != "nominating":
        return redirect(back)
    if form.is_valid() or "withdraw" in request.POST:
        with problems_shown_in(form):
            if "withdraw" in request.POST:
                withdraw_nomination(poll, member, good)
                return done(request, _("“%(name)s” is withdrawn.") % {"name": good}, back)
            edit_nomination(poll, member, good, ItemDraft(**form.cleaned_data))
            return done(request, _("Your nomination is saved."), back)
    context = {"poll": poll, "member": member, "back": back, "good": good}
    return show_form(request, "polls/manage/nomination.html", form, **context)
