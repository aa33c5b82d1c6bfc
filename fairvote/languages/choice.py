"""Which language a request gets: the one chosen with the switch, or else the browser's."""

from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.encoding import escape_uri_path
from django.utils.http import escape_leading_slashes

Handler = Callable[[HttpRequest], HttpResponse]

#: The switch is a link to the same page with this in its query, so it works on every page.
SWITCH = "language"


def offered(code: object) -> str | None:
    """The language that serves for a code such as de-AT, if there is one."""
    try:
        return translation.get_supported_language_variant(str(code).lower()[:20])
    except LookupError:
        return None


def follow_language(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method == "GET" and (chosen := _chosen(request)):
            return _switched(request, chosen)
        language = translation.get_language_from_request(request)
        with translation.override(language):
            response = get_response(request)
        response.setdefault("Content-Language", language)
        patch_vary_headers(response, ["Accept-Language", "Cookie"])
        return response

    return middleware


def _chosen(request: HttpRequest) -> str | None:
    """The switch adds its part to the end, so the rest of an odd query need not be parsed."""
    name, _, code = request.META.get("QUERY_STRING", "").rpartition("&")[2].partition("=")
    return offered(code) if name == SWITCH else None


def _switched(request: HttpRequest, language: str) -> HttpResponse:
    """The address loses the choice again, or a copied link would change other people's language."""
    query = request.META["QUERY_STRING"].rpartition("&")[0]
    path = escape_leading_slashes(escape_uri_path(request.path))
    response = HttpResponseRedirect(f"{path}?{query}" if query else path)
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        max_age=timedelta(days=365),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response
