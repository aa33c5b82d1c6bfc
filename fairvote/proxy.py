"""What a proxy in front of the server says about a request, and how much of it is believed."""

from typing import Any

from django.conf import settings


def waitress_options() -> dict[str, Any]:
    """waitress hands on the proxy's headers untouched, so that every WSGI server is read alike."""
    return {
        "url_scheme": "https" if settings.SITE_URL.startswith("https:") else "http",
        "clear_untrusted_proxy_headers": False,
    }
