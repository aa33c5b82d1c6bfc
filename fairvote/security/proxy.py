"""Reverse proxies: which of their headers are believed about a visitor's address and scheme."""

import logging
import re
from functools import cache
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port

from .response_headers import Handler

logger = logging.getLogger(__name__)

Address = IPv4Address | IPv6Address


def site_scheme(get_response: Handler) -> Handler:
    """On an https site, take a request as https unless the proxy facing the visitor says http.

    A proxy that says nothing, or that speaks of the hop from another proxy, would otherwise have
    every request redirected for ever.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        if _site_is_https():
            said = request.META.get("HTTP_X_FORWARDED_PROTO")
            is_plain = said == "http" and len(_forwarded_for(request)) <= 1
            request.META["wsgi.url_scheme"] = "http" if is_plain else "https"
        return get_response(request)

    return middleware


def client_address(request: HttpRequest) -> str:
    """The visitor's address. An IPv6 /64 counts as one, as a home or phone has all of it to use."""
    # Each proxy appends the address that it heard from. The client can forge any earlier entry.
    proxies, hops = _proxies(request), _forwarded_for(request)
    address = _parse(hops[-proxies]) if 0 < proxies <= len(hops) else None
    if address is None:
        address = _peer(request)
        if _site_is_https() and _is_near(address) and settings.PROXY_COUNT != 0:
            _warn_of_one_address()
    if isinstance(address, IPv6Address):
        return str(ip_network((int(address), 64), strict=False))
    return str(address)


def is_from_this_computer(request: HttpRequest) -> bool:
    """Whether the visitor is local. Behind a proxy, any visitor may seem to come from loopback."""
    peer = _peer(request)
    return not (settings.SITE_URL or settings.PROXY_COUNT) and peer.is_loopback


def _proxies(request: HttpRequest) -> int:
    """How many proxies to trust. One that does not pass on Host may pass on a forged address."""
    if settings.PROXY_COUNT is not None:
        return int(settings.PROXY_COUNT)
    host = split_domain_port(request.META.get("HTTP_HOST", ""))[0]
    names_site = host == split_domain_port(urlsplit(settings.SITE_URL).netloc)[0]
    return int(bool(settings.SITE_URL) and names_site and _is_near(_peer(request)))


def _is_near(peer: Address) -> bool:
    """Whether `peer` may be a proxy. On an http site, a private address is a visitor's phone."""
    return peer.is_loopback or (_site_is_https() and not peer.is_global)


def _peer(request: HttpRequest) -> Address:
    """The address that connected to us. A Unix socket has none, and counts as loopback."""
    return _parse(request.META.get("REMOTE_ADDR", "")) or IPv4Address("127.0.0.1")


def _forwarded_for(request: HttpRequest) -> list[str]:
    header: str = request.META.get("HTTP_X_FORWARDED_FOR", "")
    return header.replace(",", " ").split()


def _parse(text: str) -> Address | None:
    """The IP address in `text`, without the port that some proxies add, or None."""
    with_port = re.fullmatch(r"\[(.*)\](?::\d+)?|([\d.]+):\d+", text)
    try:
        address = ip_address((with_port[1] or with_port[2] or "") if with_port else text)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _site_is_https() -> bool:
    return bool(settings.SITE_URL.startswith("https:"))


@cache
def _warn_of_one_address() -> None:
    logger.warning(
        "A request did not say who its visitor is, so rate limits count all such as one address. "
        "Have the proxy set the Host and X-Forwarded-For headers, or set FAIRVOTE_PROXY_COUNT."
    )
