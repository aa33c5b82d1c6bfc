"""The pages about mail, which exist only on a server that sends it. None shows a stored address."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from fairvote.polls.forms.mail import AddressForm
from fairvote.polls.mail import subscriptions
from fairvote.polls.models import Subscription

from .form_page import done, form_page, posted, problems_shown_in, refusal_shown, show_form
from .link_tokens import group_for_viewer


@form_page
def address(request: HttpRequest, token: str, role: str) -> HttpResponse:
    group, viewer = group_for_viewer(role, token)
    form, member = AddressForm(posted(request)), viewer.as_stored()
    if form.is_valid():
        with problems_shown_in(form):
            subscriptions.give_address(group, viewer, form.cleaned_data["address"])
            return redirect(request.path)
    states = list(subscriptions.subscriptions_of(group, member).values_list("is_confirmed"))
    context = {
        "group": group,
        "member": member,
        "back": viewer.url_in(group),
        "remove": reverse(f"{role}-mail-remove", args=[token]),
        "confirmed": states.count((True,)),
        "is_waiting": (False,) in states,
    }
    return show_form(request, "polls/mail/address.html", form, **context)


@require_POST
def remove(request: HttpRequest, token: str, role: str) -> HttpResponse:
    group, viewer = group_for_viewer(role, token)
    with refusal_shown(request):
        subscriptions.remove_addresses(group, viewer.as_stored())
        return done(request, _("No address is stored for this link now."), f"{role}-mail", token)
    return redirect("home")


@form_page
def confirm(request: HttpRequest, token: str) -> HttpResponse:
    if (subscription := subscriptions.subscription_to_confirm(token)) is None:
        return render(request, "polls/mail/expired.html", status=HTTPStatus.NOT_FOUND)
    if request.method == "POST":
        with refusal_shown(request):
            subscriptions.confirm_address(subscription)
        return redirect(request.path)
    context = {"group": subscription.group, "is_confirmed": subscription.is_confirmed}
    return render(request, "polls/mail/confirm.html", context)


@csrf_exempt
@form_page
def unsubscribe(request: HttpRequest, token: str) -> HttpResponse:
    """Mail providers post here without a cookie, and must not be redirected (RFC 8058)."""
    if request.method == "POST":
        subscriptions.unsubscribe(token)
    found = Subscription.objects.current().filter(unsubscribe_token=token)
    context = {"stored": found.values("is_confirmed", "group__name").first()}
    return render(request, "polls/mail/unsubscribe.html", context)


@form_page
def lost_link(request: HttpRequest) -> HttpResponse:
    form = AddressForm(posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            subscriptions.ask_for_links(form.cleaned_data["address"])
            message = _("If you confirmed that address for a group, its link is on its way.")
            return done(request, message, "lost-link")
    return show_form(request, "polls/mail/lost_link.html", form, back=reverse("my-groups"))
