"""Back up and restore SQLite. A backup copies one moment's state while others go on writing."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from django.core.management import CommandError
from django.db import connection

from .drafts import drafted

NAME = "SQLite"
SUFFIX = ".sqlite3"
MAGIC = b"SQLite format 3\0"


def database_file() -> Path:
    return Path(connection.settings_dict["NAME"])


def files() -> list[Path]:
    """The database's files that exist. Those beside the main file hold its latest changes."""
    paths = (Path(f"{database_file()}{end}") for end in ("", "-wal", "-shm", "-journal"))
    return [path for path in paths if os.path.lexists(path)]


def is_sound(database: sqlite3.Connection, check: str = "integrity_check") -> bool:
    try:
        return bool(database.execute(f"PRAGMA {check}(1)").fetchone()[0] == "ok")
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError:
        return False


def back_up(target: Path) -> None:
    connection.ensure_connection()
    with drafted(target) as draft, closing(sqlite3.connect(draft)) as copy:
        connection.connection.backup(copy)  # Copy in one step, or any write would restart the copy.
        copy.execute("PRAGMA journal_mode=DELETE")  # So that the backup stays a single file.
        if not is_sound(copy):
            raise CommandError(f"The database {database_file()} is damaged, so no backup was made.")


def restore(source: Path) -> None:
    target = database_file()
    # A running server has these open, and a stale -wal would be replayed into the backup.
    if found := files():
        raise CommandError(
            f"{target.parent} already holds {found[0].name}, so nothing was restored. Stop "
            "fairvote and move that folder aside, or set FAIRVOTE_DATA_DIR to a new one."
        )
    if Path(f"{source}-wal").exists():
        raise CommandError(
            f"{source} is not a backup: it has changes in a -wal file beside it. "
            "Run `backup` with FAIRVOTE_DATA_DIR set to its folder, and restore that."
        )
    with drafted(target) as draft:
        shutil.copyfile(source, draft)
        with closing(sqlite3.connect(draft)) as copy:
            if not is_sound(copy):
                raise CommandError(f"{source} is damaged, so nothing was restored.")
            tables = copy.execute("SELECT 1 FROM sqlite_master WHERE name = 'polls_poll'")
            if not tables.fetchall():
                raise CommandError(f"{source} is not a backup of fairvote.")
