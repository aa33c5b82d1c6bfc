"""huey, on SQLite, PostgreSQL or Redis. A message is a job's id, and losing one only delays it."""

import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection

from fairvote import drivers

logger = logging.getLogger(__name__)

NAME = "fairvote"
CONNECT_SECONDS = 3


def open_task(work: Callable[[int], None] | None = None) -> Any:
    """The queue's only task. Calling it sends a message, and a worker passes its `work` for one."""

    def job(job_id: int) -> None:
        assert work
        work(job_id)

    return _open().task()(job)


_own_task = cache(open_task)


def send(job_id: int, priority: int) -> None:
    """A queue that is down fails no request: the workers' sweep sends the message again."""
    try:
        _own_task()(job_id, priority=priority)
    except Exception as error:
        logger.error("Cannot queue job %d: %s", job_id, error)


def _open() -> Any:
    with drivers.unused_hidden():  # Imported late, because few commands use huey.
        from huey import PostgresHuey, PriorityRedisHuey, SqliteHuey  # type: ignore[import-untyped]

    if settings.REDIS_URL:
        # Longer than a worker's wait for a message, which is one second.
        waits = f"socket_connect_timeout={CONNECT_SECONDS}&socket_timeout={CONNECT_SECONDS}"
        url = settings.REDIS_URL + ("&" if "?" in settings.REDIS_URL else "?") + waits
        return PriorityRedisHuey(NAME, results=False, url=url)
    if connection.vendor == "sqlite":
        path = Path(connection.settings_dict["NAME"]).with_name("queue.sqlite3")
        return SqliteHuey(NAME, results=False, filename=str(path))
    import psycopg

    login = {"connect_timeout": CONNECT_SECONDS, **connection.get_connection_params()}
    for djangos_own in "cursor_factory", "context":
        login.pop(djangos_own, None)
    try:
        return PostgresHuey(NAME, results=False, **login)
    except (psycopg.errors.UniqueViolation, psycopg.errors.DuplicateTable):
        return PostgresHuey(NAME, results=False, **login)  # Another process made the tables.
