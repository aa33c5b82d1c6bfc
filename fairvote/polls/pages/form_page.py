"""Helpers for the pages that show one form: its errors, its status and the redirect after it."""

from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from fairvote.polls.forms.base import add_problems
from fairvote.polls.operations import Refused

form_page = require_http_methods(["GET", "HEAD", "POST"])


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def problems_shown_in(form: forms.BaseForm) -> Iterator[None]:
    """End the block at an operation's error, and put that beside its field or above the form."""
    try:
        yield
    except (ValidationError, Refused) as error:
        add_problems(form, error)


@contextmanager
def refusal_shown(request: HttpRequest) -> Iterator[None]:
    """End the block at a refusal, and show it on the next page."""
    try:
        yield
    except Refused as refusal:
        messages.error(request, str(refusal))


def show_form(
    request: HttpRequest, template: str, form: forms.BaseForm, **context: Any
) -> HttpResponse:
    status = HTTPStatus.UNPROCESSABLE_ENTITY if form.errors else HTTPStatus.OK
    return render(request, template, {"form": form, **context}, status=status)


def done(request: HttpRequest, message: str, to: str, *args: Any) -> HttpResponse:
    """Redirect to an address or a named page, and show `message` there as a success."""
    messages.success(request, message)
    return redirect(to, *args)
