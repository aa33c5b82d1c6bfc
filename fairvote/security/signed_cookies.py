"""Signed cookies, which prove that a browser once knew a secret but hold no secret or name."""

from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare, salted_hmac

from .response_headers import Handler

_GIVEN = "fairvote.security.signed_cookies"


@dataclass(frozen=True)
class Pass:
    cookie: str

    def give(self, request: HttpRequest, subject: str) -> None:
        """Note the cookie on the request. `send_passes` sets it on whatever response follows."""
        request.META.setdefault(_GIVEN, {})[self.cookie] = self._proof(subject)

    def is_held(self, request: HttpRequest, subject: str) -> bool:
        held = {**request.COOKIES, **request.META.get(_GIVEN, {})}
        return constant_time_compare(held.get(self.cookie, ""), self._proof(subject))

    def _proof(self, subject: str) -> str:
        return salted_hmac(f"pass:{self.cookie}", subject, algorithm="sha256").hexdigest()


def send_passes(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        for cookie, proof in request.META.get(_GIVEN, {}).items():
            response.set_cookie(
                cookie,
                proof,
                max_age=timedelta(days=365),
                secure=settings.SESSION_COOKIE_SECURE,
                httponly=True,
                samesite="Lax",
            )
        return response

    return middleware
