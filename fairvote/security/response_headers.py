"""Middleware for every response: privacy headers, compression, redirects and the 405 page."""

import time
from collections.abc import Callable
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponsePermanentRedirect
from django.middleware.common import CommonMiddleware
from django.middleware.gzip import GZipMiddleware
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers, patch_vary_headers

Handler = Callable[[HttpRequest], HttpResponse]

CONTENT_SECURITY_POLICY = (
    "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; "
    "object-src 'none'"
)


def privacy_headers(get_response: Handler) -> Handler:
    """Keep secret links and ratings away from third parties, caches and search engines."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        response["X-Robots-Tag"] = "noindex"
        is_static = request.path.startswith(settings.STATIC_URL) and "ETag" in response
        if not is_static:
            add_never_cache_headers(response)
            patch_vary_headers(response, ["HX-Request"])
            # By this, static/js/page.js tells our answers from those of a network's login page.
            response["Fairvote-Time"] = time.time_ns() // 10**6
        return response

    return middleware


class Compress(GZipMiddleware):
    """Compress all pages but those that show secret links to a browser because of its cookie.

    Another site can make a browser open those, and their compressed size could give a link away
    (BREACH). To ask for any other page that holds a token, one needs a token already.
    """

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        lists_groups = request.path in ("/", "/other-kind/") and "groups" in request.COOKIES
        if lists_groups or request.path.startswith(("/admin/", "/join/", "/my-groups/")):
            return response
        return super().process_response(request, response)


class RepeatThere(HttpResponsePermanentRedirect):
    status_code = HTTPStatus.PERMANENT_REDIRECT


class AddSlash(CommonMiddleware):
    """Add a missing slash by a 308 redirect. After Django's 301, a POST would turn into a GET."""

    response_redirect_class = RepeatThere


def explain_wrong_method(get_response: Handler) -> Handler:
    """Explain a GET to a POST-only address, as from a restored tab. Django's 405 page is blank."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        blank = response.status_code == HTTPStatus.METHOD_NOT_ALLOWED and not response.content
        if blank and request.method == "GET":
            response.content = render_to_string("405.html")
            response["Content-Length"] = len(response.content)
        return response

    return middleware
