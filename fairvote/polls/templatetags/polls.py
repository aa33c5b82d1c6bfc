"""Template filters for the poll pages."""

from django import template
from django.http import HttpRequest

from allocation.report import gap_percent
from fairvote.polls.links import absolute_url

register = template.Library()
register.filter(gap_percent)


@register.filter
def absolute(path: str, request: HttpRequest) -> str:
    return absolute_url(request, path)
