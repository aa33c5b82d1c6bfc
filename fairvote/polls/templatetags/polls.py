"""Template filters for the poll pages."""

from urllib.parse import urlsplit

import segno
from django import template
from django.http import HttpRequest
from django.utils.safestring import SafeString, mark_safe

from fairvote.polls.clock import spell_out, wall_clock
from fairvote.polls.links import absolute_url

register = template.Library()
register.filter(spell_out)
register.filter(wall_clock)


@register.filter
def absolute(path: str, request: HttpRequest) -> str:
    return absolute_url(request, path)


@register.filter
def site_name(link: str) -> str:
    """Where a link really leads, whatever its text puts before the host."""
    return (urlsplit(link).hostname or "").removeprefix("www.")


@register.filter
def qr_code(url: str) -> SafeString:
    """An inline SVG. It is dark on white in both color schemes, because scanners expect that."""
    code = segno.make_qr(url, error="m")
    return mark_safe(code.svg_inline(omitsize=True, light="white", svgclass=None, lineclass=None))
