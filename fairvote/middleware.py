"""What is done to every response."""

from collections.abc import Callable
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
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
        add_never_cache_headers(response)
        patch_vary_headers(response, ["HX-Request"])
        return response

    return middleware


def explain_wrong_method(get_response: Handler) -> Handler:
    """Django answers a GET to a form's address, as from a restored tab, with a blank page."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        blank = response.status_code == HTTPStatus.METHOD_NOT_ALLOWED and not response.content
        if blank and request.method == "GET":
            response.content = render_to_string("405.html")
            response["Content-Length"] = len(response.content)
        return response

    return middleware
