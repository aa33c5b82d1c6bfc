"""Limits on the size of URLs, searches and ids, which hold on every route."""

import re
from http import HTTPStatus
from typing import Any

from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from fairvote.health_and_errors import refuse
from fairvote.languages.wording import grouped

MAX_ADDRESS_LENGTH = 4000
MAX_SEARCH_LENGTH = 200
MAX_ID = 10**18 - 1
MAX_ADMIN_ROWS = 300


class RefuseOddInput(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        query = request.META.get("QUERY_STRING", "")
        if len(request.path) + len(query) > MAX_ADDRESS_LENGTH:
            detail = _("The address is over %(limit)s characters.")
            limit = {"limit": grouped(MAX_ADDRESS_LENGTH)}
            return refuse(request, detail % limit, HTTPStatus.REQUEST_URI_TOO_LONG)
        if "\0" in request.path + query or "%00" in query:  # PostgreSQL refuses null characters.
            return refuse(request, _("The address holds a null character."))
        if len(request.GET.get("q", "")) > MAX_SEARCH_LENGTH:
            detail = _("A search can have at most %(limit)d characters.")
            return refuse(request, detail % {"limit": MAX_SEARCH_LENGTH})
        return None

    def process_view(
        self, request: HttpRequest, view: object, args: object, kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        """Refuse oversized ids: Django hands some to the database unchecked, and crashes."""
        if any(isinstance(part, int) and part > MAX_ID for part in kwargs.values()):
            raise Http404
        return _refusal_in_admin(request) if request.path.startswith("/admin/") else None


def _refusal_in_admin(request: HttpRequest) -> HttpResponse | None:
    if not all(map(_is_id, _admin_ids(request))):
        return refuse(request, _("An id is a whole number of at most 18 digits."))
    # Django would build as many rows as the form claims to have, for many seconds.
    claimed = (str(count) for name, count in request.POST.items() if name.endswith("-TOTAL_FORMS"))
    if not all(_is_id(count) and int(count) <= MAX_ADMIN_ROWS for count in claimed):
        detail = _("A form can have at most %(limit)d rows.") % {"limit": MAX_ADMIN_ROWS}
        return refuse(request, detail)
    return None


def _admin_ids(request: HttpRequest) -> list[str]:
    """The ids that an admin list is filtered by, and those of the rows chosen for an action."""
    filters = (values for name, values in request.GET.lists() if re.search(r"(^|_)id(_|$)", name))
    ids = [each for values in filters for value in values for each in value.split(",")]
    return ids + request.POST.getlist(ACTION_CHECKBOX_NAME)


def _is_id(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,18}", text))
