"""The SMTP server that an environment variable names. A bad value exits with one line."""

import os
import re
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, unquote, urlsplit

EXAMPLE = "smtp://user:password@mail.example.org?from=vote@example.org"
# The usual port for each way of using TLS.
PORTS = {"starttls": 587, "implicit": 465, "off": 25}

# No quotes, comments, encoded words or routes, which mail servers read in different ways.
PLAIN_ADDRESS = re.compile(r"[\w'+&=-]+(\.[\w'+&=-]+)*@[a-z0-9-]+(\.[a-z0-9-]+)+", re.A | re.I)


@dataclass(frozen=True)
class MailServer:
    host: str
    port: int
    #: A key of `PORTS`.
    tls: str
    sender: str
    username: str = ""
    password: str = field(default="", repr=False)


def from_environment(name: str, *, site_url: str) -> MailServer | None:
    if not (url := os.environ.get(name, "").strip()):
        return None
    try:
        server = _parse(url)
    except ValueError as problem:
        raise SystemExit(f"{name} {problem} An example is {EXAMPLE}") from None
    if not site_url:
        raise SystemExit(f"{name} needs FAIRVOTE_SITE_URL too, for the links in the messages.")
    return server


def _parse(url: str) -> MailServer:
    """No error repeats a part of the URL, because it holds a password."""
    try:
        parts = urlsplit(url)
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError:
        raise ValueError("has a bad host or port. Percent-encode symbols in a password.") from None
    if parts.scheme not in ("smtp", "smtps") or not host or parts.path.strip("/"):
        raise ValueError("must be smtp:// or smtps:// and a host, with no path.")
    options = dict(parse_qsl(parts.query.replace("+", "%2B"), keep_blank_values=True))
    if not PLAIN_ADDRESS.fullmatch(sender := options.pop("from", "")):
        raise ValueError("must have the sender's address, without a name, after ?from=.")
    if options and (parts.scheme, options) != ("smtp", {"tls": "off"}):
        raise ValueError("takes only the options from and, with smtp://, tls=off.")
    username, password = unquote(parts.username or ""), unquote(parts.password or "")
    if bool(username) != bool(password) or not (username + password).isascii():
        raise ValueError("must have both a user and a password, in plain ASCII, or neither.")
    tls = "implicit" if parts.scheme == "smtps" else options.get("tls", "starttls")
    return MailServer(host, port or PORTS[tls], tls, sender, username, password)
