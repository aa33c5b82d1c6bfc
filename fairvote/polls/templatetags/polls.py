"""Template filters for the pages of a poll and its result."""

import re
import zlib
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlsplit

import segno
from django import template
from django.http import HttpRequest
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from allocation.report import gap_percent
from fairvote.languages.wording import as_list, in_quotes
from fairvote.polls.kinds import QuotaEntry
from fairvote.polls.kinds.quotas import spell_quota
from fairvote.polls.links import absolute_url
from fairvote.polls.models import Poll
from fairvote.polls.money import in_cents, spell_amount
from fairvote.polls.policy import Viewer
from fairvote.polls.presenters.download_response import downloads
from fairvote.polls.scales import BallotStyle
from fairvote.polls.time_zones import spell_out, wall_clock

HEAT_LEVELS = 5
HUES, PATTERNS = 8, 4
NEAR_PAST, NEAR_FUTURE = timedelta(days=60), timedelta(days=270)

register = template.Library()
register.filter(gap_percent)
register.filter(spell_out)
register.filter(wall_clock)
register.filter("money", spell_amount)
register.filter(in_cents)
register.filter(spell_quota)
register.simple_tag(downloads)


@register.filter
def limits(quotas: list[QuotaEntry]) -> str:
    return as_list([in_quotes(spell_quota(quota)) for quota in quotas])


@register.filter
def quoted(names: list[str], most: int = 6) -> str:
    """Names in quotation marks, as a list in a sentence. A long list is cut short."""
    shown = [in_quotes(name) for name in (names if len(names) <= most else names[: most - 1])]
    if rest := len(names) - len(shown):
        shown.append(ngettext("%(count)s more", "%(count)s more", rest) % {"count": rest})
    return as_list(shown)


@register.filter
def absolute(path: str, request: HttpRequest) -> str:
    return absolute_url(request, path)


@register.filter
def site_name(link: str) -> str:
    """The host that a link really leads to, whatever its text puts before the host."""
    return (urlsplit(link).hostname or "").removeprefix("www.")


@register.filter
def qr_code(url: str) -> SafeString:
    """A QR code as inline SVG. It is dark on white in both color schemes, as scanners expect."""
    code = segno.make_qr(url, error="m")
    return mark_safe(code.svg_inline(omitsize=True, light="white", svgclass=None, lineclass=None))


@register.filter
def heat(rating: float | None, top: float) -> int:
    """A rating's shade in the heat map. Only 0 and unrated are blank."""
    return int(-(-(rating or 0) * HEAT_LEVELS // top))


@register.filter(is_safe=True)
def one_line(text: str) -> str:
    return " ".join(text.split())


@register.filter
def as_rated(rating: float | None, poll: Poll) -> float | str | None:
    """A rating as the ballot showed it, which on a ballot of ticks is Yes or No."""
    if rating is None or poll.ballot_style != BallotStyle.TICKS:
        return rating
    return _("Yes") if rating else _("No")


@register.filter
def cover(name: str) -> str:
    """The CSS classes of an item's cover. A name always gets the same color and pattern."""
    number = zlib.crc32(name.encode())
    return f"cover hue-{number % HUES} pattern-{number // HUES % PATTERNS}"


@register.filter
def initial(name: str) -> str:
    """The letter on a cover, which is not that of an article."""
    rest = re.sub(r"^(the|an?) ", "", name, flags=re.IGNORECASE)
    return next((char.upper() for char in rest if char.isalnum()), "")


@register.filter
def day_and_time(moment: datetime, zone: str) -> str:
    """The year is left out where it goes without saying."""
    is_near = -NEAR_PAST < moment - timezone.now() < NEAR_FUTURE
    near, far = pgettext("date format", "D j F, H:i"), pgettext("date format", "D j F Y, H:i")
    return date_format(wall_clock(moment, zone), near if is_near else far)


@register.filter
def webcal(url: str) -> str:
    """The address at which a calendar app offers to subscribe."""
    return f"webcal://{url.partition('://')[2]}"


@register.inclusion_tag("polls/parts/open_now.html")
def open_now(poll: Poll, viewer: Viewer) -> dict[str, Any]:
    """On the page of a closed poll, the way to the one that is open."""
    running = None if poll.is_open else poll.group.polls.open().last()
    return {"poll": running, "viewer": viewer}


@register.simple_tag(takes_context=True)
def holds_organizer_link(context: Any, poll: Poll) -> bool:
    return poll.group.organizer_token in context["request"].COOKIES.get("groups", "")
