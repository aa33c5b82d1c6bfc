"""Which requests are rate-limited, and which need the creation key where the server has one."""

import json
import re
from dataclasses import dataclass

from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.http import HttpRequest

from allocation.formats.registry import writers
from fairvote.security.proxy import client_address, is_from_this_computer
from fairvote.tokens import TOKEN_PATTERN

from . import rates
from .limiter import Meter
from .rates import HEAVY_BYTES, LOCAL_FACTOR, Limit

# A body this large holds a token and a name, however they are escaped. Larger ones are not read.
JOIN_BODY_BYTES = 10_000


@dataclass(frozen=True)
class Guard:
    limit: Limit
    methods: tuple[str, ...] = ("POST",)
    needs_key: bool = False


READS = ("GET", "HEAD")
API, API_POLL = "api/v1/", "api/v1/polls/<int:poll_id>/"
ROLES = ("member", "organizer")
RESULTS = [
    *(f"{role}-{page}" for role in ROLES for page in ("result", "left-out", "everyone")),
    f"{API_POLL}result/",
]
DOWNLOADS = [
    *(f"{role}-{end}" for role in ROLES for end in writers()),
    *(f"{API_POLL}ratings.{end}" for end in writers()),
    *("export", "export-group", f"{API_POLL}export/", f"{API}group/export/"),
]

# A page is listed by its URL's name, and an API endpoint by its route.
GUARDS = {
    "home": Guard(rates.CREATE, needs_key=True),
    "example": Guard(rates.CREATE, needs_key=True),
    f"{API}polls/": Guard(rates.CREATE, needs_key=True),
    "next-round": Guard(rates.CREATE),
    f"{API_POLL}next-round/": Guard(rates.CREATE),
    "upload": Guard(rates.UPLOAD, needs_key=True),
    f"{API}polls/import/": Guard(rates.UPLOAD, needs_key=True),
    f"{API}polls/upload/": Guard(rates.UPLOAD, needs_key=True),
    f"{API}polls/upload/preview/": Guard(rates.UPLOAD, needs_key=True),
    f"{API}solve/": Guard(rates.SOLVE, needs_key=True),
    f"{API}solve/file/": Guard(rates.SOLVE, needs_key=True),
    "join": Guard(rates.JOIN),
    f"{API}join/": Guard(rates.JOIN),
    "my-groups": Guard(rates.DEVICE),
    f"{API}device/": Guard(rates.DEVICE),
    "close": Guard(rates.CLOSE),
    "change-rule": Guard(rates.CLOSE),
    f"{API_POLL}close/": Guard(rates.CLOSE),
    API_POLL: Guard(rates.CLOSE, ("PATCH",)),
    "member-why-not": Guard(rates.WHY_NOT, READS),
    "organizer-why-not": Guard(rates.WHY_NOT, READS),
    f"{API_POLL}result/why-not/<int:item_id>/": Guard(rates.WHY_NOT, READS),
    **dict.fromkeys(RESULTS, Guard(rates.RESULT, READS)),
    **dict.fromkeys(DOWNLOADS, Guard(rates.DOWNLOAD, READS)),
    **dict.fromkeys(("member-mail", "organizer-mail", "lost-link"), Guard(rates.MAIL)),
    "organizers": Guard(rates.ACCOUNT, needs_key=True),
    "organizer-log-in": Guard(rates.ACCOUNT),
    "admin:login": Guard(rates.ACCOUNT),
    "admin:password_change": Guard(rates.ACCOUNT),
    "admin_password_reset": Guard(rates.ACCOUNT),
    "recovery-code": Guard(rates.ACCOUNT),
}
# The admin site's actions all post to its list of polls, so they are told apart by name.
ADMIN_ACTIONS = {"close": rates.SOLVE, "recompute": rates.SOLVE, "duplicate": rates.CREATE}


def guard_for(method: str | None, route: str, name: str = "") -> Guard | None:
    guard = GUARDS.get(route) or GUARDS.get(name)
    return guard if guard and method in guard.methods else None


def charge(request: HttpRequest, limit: Limit) -> None:
    """Raises `Throttled` if the request is past the limit."""
    extra = _body_bytes(request) // HEAVY_BYTES if limit in (rates.UPLOAD, rates.SOLVE) else 0
    _meter(request, limit).spend(1 + extra)


def charge_admin_action(request: HttpRequest) -> None:
    """Charge once for each chosen poll. "Select all" has no count, so costs a whole allowance."""
    data = request.POST
    for limit in {ADMIN_ACTIONS[name] for name in data.getlist("action") if name in ADMIN_ACTIONS}:
        meter = _meter(request, limit)
        is_all = data.get("select_across", "").lower() not in ("", "0", "false")
        meter.spend(meter.count if is_all else len(data.getlist(ACTION_CHECKBOX_NAME)))


def _meter(request: HttpRequest, limit: Limit) -> Meter:
    address = client_address(request) if limit.by_address else ""
    link = _token_of(request) if limit.by_link else ""
    return Meter(limit, (address, link), LOCAL_FACTOR if is_from_this_computer(request) else 1)


def _body_bytes(request: HttpRequest) -> int:
    length = str(request.META.get("CONTENT_LENGTH"))
    return int(length) if re.fullmatch("[0-9]{1,18}", length) else 0


def _token_of(request: HttpRequest) -> str:
    """The token, from where the view reads it. It goes unchecked: a wrong one reaches nothing."""
    assert request.resolver_match
    if request.resolver_match.route == f"{API}join/":
        text = _token_in_body(request)
    else:
        text = request.resolver_match.kwargs.get("token") or request.headers.get("Authorization")
    found = re.search(TOKEN_PATTERN, str(text))
    return found[0] if found else ""


def _token_in_body(request: HttpRequest) -> object:
    try:
        return json.loads(request.body)["token"] if _body_bytes(request) <= JOIN_BODY_BYTES else ""
    except (ValueError, LookupError, TypeError, RecursionError):
        return ""
