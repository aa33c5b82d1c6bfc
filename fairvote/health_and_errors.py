"""Views for the whole site: the health check, the icon and the error pages."""

import logging
from http import HTTPStatus
from string import ascii_letters, digits

from django.conf import settings
from django.core.exceptions import (
    DisallowedHost,
    RequestDataTooBig,
    TooManyFieldsSent,
    TooManyFilesSent,
)
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import Resolver404, is_valid_path
from django.utils.encoding import escape_uri_path
from django.utils.translation import gettext as _
from django.views import defaults
from django.views.decorators.http import require_safe

from fairvote.languages.wording import grouped

logger = logging.getLogger(__name__)


@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        logger.exception("The database does not answer")
        return JsonResponse({"database": "down"}, status=HTTPStatus.SERVICE_UNAVAILABLE)
    return JsonResponse({"database": "ok"})


@require_safe
def favicon(request: HttpRequest) -> HttpResponse:
    """Browsers ask for this beside an answer that names no icon, such as the API's."""
    return redirect(static("icon.svg"))


def refuse(request: HttpRequest, detail: str, status: int = HTTPStatus.BAD_REQUEST) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": detail}, status=status)
    return HttpResponse(render_to_string("400.html", {"detail": detail}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig):
        detail = _("What was sent is over the limit of 2.5 MB. Go back and shorten it.")
        return refuse(request, detail, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
    return refuse(request, why_refused(exception))


def why_refused(exception: Exception) -> str:
    if isinstance(exception, TooManyFieldsSent):
        detail = _("What was sent is over the limit of %(limit)s fields.")
        return detail % {"limit": grouped(settings.DATA_UPLOAD_MAX_NUMBER_FIELDS)}
    if isinstance(exception, TooManyFilesSent):
        return _("Send at most %(limit)d files at a time.") % {
            "limit": settings.DATA_UPLOAD_MAX_NUMBER_FILES
        }
    if isinstance(exception, DisallowedHost):
        return _(
            "This server does not answer to that address. If you run it, check FAIRVOTE_SITE_URL."
        )
    return _("The request is malformed.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": _("There is no such route.")}, status=HTTPStatus.NOT_FOUND)
    is_read = request.method in ("GET", "HEAD")
    if is_read and isinstance(exception, Resolver404) and (meant := _without_punctuation(request)):
        return HttpResponseRedirect(meant)
    response = defaults.page_not_found(request, exception)
    if is_read and "HX-Request" in request.headers:
        # A page that keeps itself up to date would otherwise go on asking, and say nothing.
        response["HX-Refresh"] = "true"
    return response


def _without_punctuation(request: HttpRequest) -> str | None:
    """The page that was meant by a link which took the end of its sentence with it."""
    bare = request.path.rstrip("".join(set(request.path) - set(ascii_letters + digits)))
    query = request.META.get("QUERY_STRING")
    meant = next(filter(is_valid_path, [bare + "/", bare]), None)
    return meant and escape_uri_path(meant) + (f"?{query}" if query else "")
