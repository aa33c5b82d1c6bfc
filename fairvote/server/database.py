"""Check, create and migrate the database for a command, and explain any failure in one line."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor

from fairvote import data_folder

from .backups import drafts, sqlite

CONNECT_SECONDS = 10
# The key of PostgreSQL's lock in `alone`. Any number would do, but it must never change.
ADVISORY_LOCK = int.from_bytes(b"fairvote")


def prepare() -> None:
    """Create or update the secret key and the database. Many processes may do so at once."""
    os.umask(0o077)  # Keep new files private, since others may be able to enter the data folder.
    with explained():
        str(settings.SECRET_KEY)
        with alone():
            if is_sqlite():
                _check_sqlite()
            if _is_outdated():
                if is_sqlite() and connection.introspection.table_names():
                    _keep_backup()
                call_command("migrate", interactive=False, verbosity=0)


def require(*, current: bool) -> None:
    """Fail unless the database exists and, if `current`, is up to date. Nothing is changed."""
    with explained():
        is_missing = is_sqlite() and not sqlite.database_file().exists()
        if is_missing or "polls_poll" not in connection.introspection.table_names():
            raise CommandError(
                f"There is no fairvote database in {place()}. "
                "Run this as the server's user, with its FAIRVOTE_DATA_DIR or DATABASE_URL."
            )
        if current and _is_outdated():
            raise CommandError("The database is of an earlier version. Start `serve` to update it.")


def is_sqlite() -> bool:
    return connection.vendor == "sqlite"


def place() -> str:
    name = connection.settings_dict["NAME"]
    return str(settings.DATA_DIR) if is_sqlite() else f"the PostgreSQL database “{name}”"


@contextmanager
def explained() -> Iterator[None]:
    if not is_sqlite() and "PGCONNECT_TIMEOUT" not in os.environ:
        connection.settings_dict["OPTIONS"].setdefault("connect_timeout", CONNECT_SECONDS)
    try:
        yield
    except OSError as error:
        reason = "It is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise CommandError(
            f"Cannot use the data folder {settings.DATA_DIR}: {reason}. "
            "Check it and its owner, or set FAIRVOTE_DATA_DIR to another."
        ) from error
    except (Error, sqlite3.Error) as error:
        reason = " ".join(str(error).partition("\n")[0].split()).rstrip(".")
        if not is_sqlite():
            raise CommandError(f"Cannot use the database at DATABASE_URL: {reason}.") from error
        code = getattr(error.__cause__ or error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise _damaged() from error
        raise CommandError(f"Cannot use the database in {place()}: {reason}.") from error


@contextmanager
def alone() -> Iterator[None]:
    """No other process creates, updates or restores the database until the block ends."""
    if is_sqlite():
        with data_folder.locked(settings.DATA_DIR):
            yield
        return
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
        yield
    finally:
        connection.close()  # The lock ends with the session.


def _check_sqlite() -> None:
    for path in sqlite.files():
        # SQLite would silently open such a file read-only, and fail at the first vote.
        if not os.access(path, os.R_OK | os.W_OK) and path.exists():
            raise CommandError(f"Cannot write to {path}. Check its owner and permissions.")
    connection.ensure_connection()
    if not sqlite.is_sound(connection.connection, "quick_check"):
        raise _damaged()


def _damaged() -> CommandError:
    return CommandError(
        f"The database {sqlite.database_file()} is damaged. "
        "Move its folder aside, and `restore` a backup."
    )


def _is_outdated() -> bool:
    """Whether migrations are due. Data from a newer version is refused: we could corrupt it."""
    executor = MigrationExecutor(connection)
    loader = executor.loader
    known = {*loader.disk_migrations}
    known.update(key for each in loader.disk_migrations.values() for key in each.replaces)
    for app, name in sorted(loader.applied_migrations.keys() - known):
        if app in loader.migrated_apps:
            raise CommandError(
                f"A newer version of fairvote has changed the data in {place()} ({app}.{name}). "
                "Install that version again, or `restore` a backup from before it."
            )
    return bool(executor.migration_plan(loader.graph.leaf_nodes()))


def _keep_backup() -> None:
    folder = settings.DATA_DIR / "backups"
    data_folder.create(folder)
    for interrupted in folder.glob(f"{drafts.PREFIX}*"):
        shutil.rmtree(interrupted)
    target = folder / drafts.dated("before-upgrade", sqlite.SUFFIX)
    if not target.exists():
        sqlite.back_up(target)
