"""Rate limits on wrong passwords, made so that a stranger cannot lock out an account's owner."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import User
from django.http import HttpRequest

from fairvote.security.proxy import client_address
from fairvote.security.signed_cookies import Pass

from .limiter import Meter, spend_all
from .rates import GUESS, GUESS_AT_USERNAME, GUESS_FROM_ADDRESS

# This cookie shows that a browser once knew the password of a username.
KNOWN_BROWSER = Pass("known")


class ThrottledBackend(ModelBackend):
    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **more: Any,
    ) -> User | None:
        meters = _meters(request, username) if request and username else []
        spend_all(meters)
        user = super().authenticate(request, username, password, **more)
        if user:
            for meter in meters:
                meter.refund()
        return user


def note_login(request: HttpRequest, user: User, **signal: Any) -> None:
    """After any login, even by a recovery code, forgive the user's own wrong passwords."""
    for meter in _in_known_browsers(user.username), _at_this_address(request, user.username):
        meter.reset()
    KNOWN_BROWSER.give(request, user.username)


def _meters(request: HttpRequest, username: str) -> list[Meter]:
    if KNOWN_BROWSER.is_held(request, username):
        return [_in_known_browsers(username)]
    return [
        _at_this_address(request, username),
        Meter(GUESS_FROM_ADDRESS, (client_address(request),)),
        Meter(GUESS_AT_USERNAME, (username,)),
    ]


def _in_known_browsers(username: str) -> Meter:
    return Meter(GUESS, (username,))


def _at_this_address(request: HttpRequest, username: str) -> Meter:
    return Meter(GUESS, (username, client_address(request)))
