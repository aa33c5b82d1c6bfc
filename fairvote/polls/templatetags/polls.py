"""Template filters for the poll pages."""

from urllib.parse import urlsplit

import segno
from django import template
from django.http import HttpRequest
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from allocation.formats.registry import writers
from fairvote.polls.kinds import (
    QuotaEntry,
)
from fairvote.polls.kinds.quotas import spell_quota
from fairvote.polls.links import absolute_url
from fairvote.polls.money import in_cents, spell_amount
from fairvote.polls.time_zones import spell_out, wall_clock

register = template.Library()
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
