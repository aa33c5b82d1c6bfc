"""The drivers for PostgreSQL and Redis, which a site on SQLite neither needs nor imports."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from django.conf import settings


def require(variable: str, module: str, advice: str) -> None:
    """Exit with one line if the driver that `variable` asks for cannot be imported."""
    try:
        import_module(module)
    except ImportError as error:
        reason = str(error).partition("\n")[0].rstrip(".")
        raise SystemExit(
            f"{variable} needs the package {module}, which cannot be loaded: {reason}. {advice}"
        ) from None


@contextmanager
def unused_hidden() -> Iterator[None]:
    """In the block, a driver that the settings do not use seems not to be installed.

    huey and the REST framework import every driver that they find, which slows every start.
    """
    is_used = {
        "psycopg": "sqlite" not in settings.DATABASES["default"]["ENGINE"],
        "redis": bool(settings.REDIS_URL),
    }
    hidden = [name for name, used in is_used.items() if not used and name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in hidden:
            sys.modules.pop(name, None)
