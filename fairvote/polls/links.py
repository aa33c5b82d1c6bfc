"""Absolute URLs, for links that are handed to other people."""

from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest


def absolute_url(request: HttpRequest, path: str) -> str:
    return settings.SITE_URL + path if settings.SITE_URL else request.build_absolute_uri(path)


def links_are_local(request: HttpRequest) -> bool:
    """Whether the links work only on the machine that runs the server."""
    return urlsplit(absolute_url(request, "/")).hostname in ("localhost", "127.0.0.1", "::1")
