"""Reading settings from environment variables. A bad value exits with one line that names it."""

import math
import os
import re
from typing import Any

import dj_database_url

from fairvote import drivers

MIN_KEY_LENGTH = 12

_ORIGIN = re.compile(r"https?://([a-z0-9.-]+|\[[0-9a-f:.]+\])(:[0-9]{1,5})?")


def site_url(name: str) -> str:
    """An origin such as `https://vote.example.org`, or "" where the variable is not set."""
    typed = os.environ.get(name, "")
    url = typed.strip().rstrip("/").lower()
    if url and not _ORIGIN.fullmatch(url):
        raise SystemExit(f"{name} must look like https://vote.example.org, not {typed!r}.")
    # Browsers leave the default port out of the Origin header, which the CSRF check compares.
    return url.removesuffix(":443" if url.startswith("https:") else ":80")


def postgres(name: str) -> dict[str, Any] | None:
    """Django's settings for the database at that URL, or None where the variable is not set."""
    url = os.environ.get(name)
    if not url:
        return None
    if not url.startswith(("postgres://", "postgresql://")):
        raise SystemExit(f"{name} must start with postgres://. Unset it to use SQLite.")
    drivers.require(
        name,
        "psycopg",
        'Run pip install "psycopg[binary]". If that finds no wheel, install psycopg and libpq.',
    )
    try:
        return dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
    except ValueError:
        # The URL is not repeated, because it holds a password.
        advice = "Check its port, and percent-encode any symbols in its password."
        raise SystemExit(f"{name} is not a valid URL. {advice}") from None


def redis_url(name: str) -> str:
    url = os.environ.get(name, "")
    if url and not url.startswith(("redis://", "rediss://", "unix://")):
        raise SystemExit(f"{name} must start with redis://. Unset it to queue in the database.")
    if url:
        drivers.require(name, "redis", "Run pip install redis.")
    return url


def seconds(name: str, *, default: float) -> float:
    text = os.environ.get(name) or str(default)
    if (value := _positive(text)) is None:
        raise SystemExit(f"{name} must be a number of seconds above 0, not {text!r}.")
    return value


def factor(name: str) -> float | None:
    """A factor above 0. It is 1 where the variable is not set, and None where it is `off`."""
    text = os.environ.get(name) or "1"
    if (value := _positive(text)) is None and text.strip().lower() != "off":
        raise SystemExit(f"{name} must be off, or a factor above 0 such as 10, not {text!r}.")
    return value


def small_count(name: str) -> int | None:
    text = os.environ.get(name, "").strip()
    if text and not re.fullmatch("[0-9]", text):
        raise SystemExit(f"{name} must be a whole number from 0 to 9, not {text!r}.")
    return int(text) if text else None


def key(name: str) -> str:
    """A secret that can be typed and can travel in a header. An error does not repeat it."""
    text = os.environ.get(name, "")
    if text and not (len(text.strip()) >= MIN_KEY_LENGTH and text.isascii() and text.isprintable()):
        raise SystemExit(f"{name} must have at least {MIN_KEY_LENGTH} characters, all plain ASCII.")
    return text.strip()


def _positive(text: str) -> float | None:
    try:
        value = float(text)
    except ValueError:
        return None
    return value if 0 < value < math.inf else None
