"""The page on which a member of a group with secret ballots trades an invitation for a link."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from fairvote.polls.forms.new_poll import AttemptForm
from fairvote.polls.models import Member
from fairvote.polls.operations import accept_invitation
from fairvote.tokens import new_token

from .form_page import posted, problems_shown_in
from .this_device import remember, remembered_tokens


def invitation_page(request: HttpRequest, member: Member) -> HttpResponse:
    """A used invitation still leads on in the browser that accepted it, and in no other."""
    if not member.is_invited and member.token in remembered_tokens(request):
        return redirect(member.url)
    form = AttemptForm(posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            accept_invitation(member, **form.cleaned_data)
            return remember(request, redirect(member.url), member.token)
    context = {
        "group": member.group,
        "name": member.name,
        "is_used": not member.is_invited,
        "form": form,
        "attempt": new_token(),
    }
    status = HTTPStatus.OK if member.is_invited else HTTPStatus.GONE
    return render(request, "polls/invitation.html", context, status=status)
