"""Serving a local network: this computer's address on it, and a QR code for a terminal."""

import io
import os
import socket
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv4Network

import psutil
import segno
from django.conf import settings

# Prefixes of the interfaces of containers, virtual machines and tunnels, which no phone reaches.
VIRTUAL = (
    *("docker", "br-", "veth", "virbr", "lxc", "lxd", "podman", "cni", "bridge"),
    *("vbox", "virtualbox", "vmnet", "vmware", "tun", "utun", "tap", "wg", "tailscale", "zt"),
)
# The private networks, with the one that routers use most often first.
PRIVATE = [IPv4Network(each) for each in ("192.168.0.0/16", "10.0.0.0/8", "172.16.0.0/12")]

WHITE_ON_BLACK, PLAIN = "\x1b[97;40m", "\x1b[0m"


def addresses() -> list[str]:
    """This computer's addresses, the likeliest first. Finding them sends nothing anywhere."""
    connected = {name for name, state in psutil.net_if_stats().items() if state.isup}
    return ranked(
        (name, entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in connected and entry.family == socket.AF_INET
    )


def ranked(interfaces: Iterable[tuple[str, str]]) -> list[str]:
    """The usable addresses among these pairs of name and address, the likeliest first."""
    ranks = {}
    for name, text in interfaces:
        address = IPv4Address(text)
        if not (address.is_loopback or address.is_link_local or address.is_unspecified):
            outside = [address not in network for network in PRIVATE]
            ranks[text] = (name.lower().startswith(VIRTUAL), outside)
    return sorted(ranks, key=ranks.__getitem__)


def adopt(host: str, port: int) -> None:
    """Set the site's URL to this address, as if FAIRVOTE_SITE_URL had named it at start-up."""
    url = f"http://{host}" if port == 80 else f"http://{host}:{port}"
    os.environ["FAIRVOTE_SITE_URL"] = settings.SITE_URL = url
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, host]
    settings.CSRF_TRUSTED_ORIGINS = [url]


def qr_code(url: str, encoding: str, *, in_color: bool) -> str:
    """A QR code in block characters if `encoding` has them, or else in spaces of two colors."""
    code = segno.make_qr(url)
    drawing = io.StringIO()
    try:
        "▀▄█".encode(encoding)
    except UnicodeEncodeError:
        code.terminal(drawing, border=2)
    else:
        code.terminal(drawing, border=2, compact=True)
    # The terminal's own colors would give a negative where its background is light.
    start, end = (WHITE_ON_BLACK, PLAIN) if in_color else ("", "")
    lines = drawing.getvalue().splitlines()
    return "\n".join(start + line.replace(PLAIN, PLAIN + start) + end for line in lines)
