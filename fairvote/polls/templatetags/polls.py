"""Template filters for the pages of a poll and its result."""

from urllib.parse import urlsplit

import segno
from django import template
from django.http import HttpRequest
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from allocation.formats.registry import writers
from allocation.report import gap_percent
from fairvote.polls.kinds import QuotaEntry
from fairvote.polls.kinds.quotas import spell_quota
from fairvote.polls.links import absolute_url
from fairvote.polls.models import Poll
from fairvote.polls.money import in_cents, spell_amount
from fairvote.polls.scales import BallotStyle
from fairvote.polls.time_zones import spell_out, wall_clock

HEAT_LEVELS = 5

register = template.Library()
register.filter(gap_percent)
register.filter(spell_out)
register.filter(wall_clock)
register.filter("money", spell_amount)
register.filter(in_cents)
register.filter(spell_quota)
register.simple_tag(writers)


@register.filter
def limits(quotas: list[QuotaEntry]) -> str:
    return get_text_list([f"“{spell_quota(quota)}”" for quota in quotas], _("and"))


@register.filter
def quoted(names: list[str], most: int = 6) -> str:
    """Names in quotation marks, as a list in a sentence. A long list is cut short."""
    shown = [f"“{name}”" for name in (names if len(names) <= most else names[: most - 1])]
    if len(names) > most:
        shown.append(_("%(count)d more") % {"count": len(names) - len(shown)})
    return get_text_list(shown, _("and"))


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
