"""Emptying SQLite's `-wal` file, whose old pages still hold what has been deleted since."""

from django.db import connection, transaction

# Every writer waits while a checkpoint waits for the readers, so it soon gives up.
PATIENCE_MS = 100


def empty_log() -> None:
    """Call it outside a transaction. If the database is too busy, it leaves the rest for later."""
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        [usual] = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout = {PATIENCE_MS}")
        try:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual:d}")


def empty_log_on_commit() -> None:
    transaction.on_commit(empty_log, robust=True)
