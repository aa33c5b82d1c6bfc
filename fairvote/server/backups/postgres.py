"""Back up and restore PostgreSQL. pg_dump copies one moment's state while others go on writing."""

import os
import shutil
import subprocess
from pathlib import Path

from django.core.management import CommandError
from django.db import connection

from .drafts import drafted

NAME = "PostgreSQL"
SUFFIX = ".dump"
MAGIC = b"PGDMP"


def back_up(target: Path) -> None:
    with drafted(target) as draft:
        _run("pg_dump", "--format=custom", f"--file={draft}", _database_flag())
        _run("pg_restore", f"--file={os.devnull}", str(draft))  # Check that all of it can be read.


def restore(source: Path) -> None:
    if connection.introspection.table_names():
        raise CommandError(
            "The database at DATABASE_URL already has tables, so nothing was restored. "
            "Create an empty one, and point DATABASE_URL at that."
        )
    if " polls_poll " not in _run("pg_restore", "--list", str(source)):
        raise CommandError(f"{source} is not a backup of fairvote.")
    flags = ("--single-transaction", "--no-owner", "--no-privileges", _database_flag())
    _run("pg_restore", *flags, str(source))


def _database_flag() -> str:
    """The --dbname flag, without passwords: every user of the machine can read a command line."""
    # Imported late, because a site on SQLite imports this module too.
    from psycopg.conninfo import make_conninfo
    from psycopg.pq import Conninfo

    public = {each.keyword.decode() for each in Conninfo.get_defaults() if each.dispchar != b"*"}
    login = connection.get_connection_params()
    return "--dbname=" + make_conninfo(**{key: login[key] for key in login if key in public})


def _run(program: str, *arguments: str) -> str:
    path = shutil.which(program)
    if path is None:
        raise CommandError(
            f"{program} is not on PATH. Install PostgreSQL's client programs, of the server's "
            "version or a later one: on Debian, postgresql-client."
        )
    password = connection.get_connection_params().get("password")
    run = subprocess.run(
        [path, "--no-password", *arguments],
        env={**os.environ, "PGPASSWORD": password} if password else None,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if run.returncode:
        raise CommandError(" ".join(run.stderr.split()) or f"{program} failed.")
    return run.stdout
