"""The pages for accounts: keeping a group in one, logging in to do so, and recovery codes."""

from django.contrib.auth import login
from django.contrib.auth.decorators import login_required
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from fairvote.polls.forms.account import PasswordForm, ResetForm, SignUpForm
from fairvote.polls.models import Group
from fairvote.polls.operations import (
    add_organizer,
    create_account,
    new_recovery_code,
    remove_organizer,
    reset_password,
)

from .form_page import done, form_page, posted, problems_shown_in, show_form
from .group import group_page
from .link_tokens import group_for_organizer


@sensitive_post_parameters()
@form_page
def organizers(request: HttpRequest, token: str) -> HttpResponse:
    """Whoever holds the organizer link can keep the group: in a new account, or in their own."""
    group, user = group_for_organizer(token), request.user
    sign_up = SignUpForm(posted(request))
    form = Form(posted(request)) if user.is_authenticated else sign_up
    if form.is_valid():
        with problems_shown_in(form):
            if isinstance(user, User):
                return _keep(request, group, user)
            new = sign_up.save(commit=False)
            return _show_code(request, new, create_account(group, new))
    return group_page(request, "organizers", group, form, organizers=list(group.organizers.all()))


@sensitive_post_parameters()
@form_page
def log_in(request: HttpRequest, token: str) -> HttpResponse:
    """Log in and keep the group. The admin login would put the secret link in a query string."""
    group = group_for_organizer(token)
    form = AuthenticationForm(request, posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            login(request, form.get_user())
            return _keep(request, group, form.get_user())
    return group_page(request, "log_in", group, form, back=reverse("organizers", args=[token]))


@form_page
def remove(request: HttpRequest, token: str, user_id: int) -> HttpResponse:
    group, form = group_for_organizer(token), Form(posted(request))
    user = get_object_or_404(group.organizers, pk=user_id)
    back = reverse("organizers", args=[token])
    if form.is_valid():
        with problems_shown_in(form):
            remove_organizer(group, user)
            return done(request, _("“%(name)s” is removed.") % {"name": user.username}, back)
    return group_page(request, "remove_organizer", group, form, person=user, back=back)


@sensitive_post_parameters()
@form_page
def reset(request: HttpRequest) -> HttpResponse:
    form = ResetForm(posted(request))
    if form.is_valid():
        with problems_shown_in(form):
            return _show_code(request, *reset_password(**form.cleaned_data))
    return show_form(request, "polls/account/reset.html", form, back=reverse("admin:login"))


@sensitive_post_parameters()
@login_required
@form_page
def new_code(request: HttpRequest) -> HttpResponse:
    form = PasswordForm(request, posted(request))
    if form.is_valid() and isinstance(request.user, User):
        return _show_code(request, request.user, new_recovery_code(request.user))
    return show_form(request, "polls/account/new_code.html", form, back=reverse("admin:index"))


def _keep(request: HttpRequest, group: Group, user: User) -> HttpResponse:
    add_organizer(group, user)
    message = _("This group is kept in your account.")
    return done(request, message, "organizers", group.organizer_token)


def _show_code(request: HttpRequest, user: User, code: str) -> HttpResponse:
    login(request, user)
    in_fours = " ".join(code[start : start + 4] for start in range(0, len(code), 4))
    return render(request, "polls/account/code.html", {"code": in_fours})
