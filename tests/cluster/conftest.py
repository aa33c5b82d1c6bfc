"""Real processes on one database: SQLite, or PostgreSQL where DATABASE_URL is set."""

import os
import secrets
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.processes import manage


@contextmanager
def fresh_database(template=None):
    url = os.environ.get("DATABASE_URL")
    if not url:
        yield {}
        return
    name = f"test_fairvote_{secrets.token_hex(6)}"
    parts = urlsplit(url)
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template or 'DEFAULT'}")
        try:
            query = f"?{parts.query}" if parts.query else ""
            yield {"DATABASE_URL": f"{parts.scheme}://{parts.netloc}/{name}{query}"}
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    """The name of a migrated PostgreSQL database, which is quicker to copy than to make again."""
    with fresh_database() as variables:
        if not variables:
            yield None
            return
        run = manage(tmp_path_factory.mktemp("template"), "migrate", "--skip-checks", **variables)
        assert run.returncode == 0, run.stderr
        yield urlsplit(variables["DATABASE_URL"]).path.removeprefix("/")


@pytest.fixture
def database(template):
    """Environment variables that select a database with tables and no poll. SQLite needs none."""
    with fresh_database(template) as variables:
        yield variables


@pytest.fixture
def empty_database():
    """One without tables. On SQLite, that takes a data folder that `serving` has not filled."""
    with fresh_database() as variables:
        yield variables
