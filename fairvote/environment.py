"""Reading settings from environment variables. A bad value exits with one line that names it."""

import math
import os
from urllib.parse import urlsplit


def site_url(name: str) -> str:
    """An origin such as `https://vote.example.org`, or "" where the variable is not set."""
    url = os.environ.get(name, "").rstrip("/")
    parts = urlsplit(url)
    if url and (parts.scheme not in ("http", "https") or not parts.hostname or parts.path):
        raise SystemExit(f"{name} must look like https://vote.example.org, not {url!r}.")
    return url


def seconds(name: str, *, default: float) -> float:
    text = os.environ.get(name) or default
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise SystemExit(f"{name} must be a number of seconds above 0, not {text!r}.")
    return value
