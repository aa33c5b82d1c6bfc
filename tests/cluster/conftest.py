"""Real processes on one database: SQLite, or PostgreSQL where DATABASE_URL is set."""

import os
import secrets
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
import pytest


@contextmanager
def fresh_database():
    url = os.environ.get("DATABASE_URL")
    if not url:
        yield {}
        return
    name = f"test_fairvote_{secrets.token_hex(6)}"
    parts = urlsplit(url)
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            query = f"?{parts.query}" if parts.query else ""
            yield {"DATABASE_URL": f"{parts.scheme}://{parts.netloc}/{name}{query}"}
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def database():
    """Environment variables that select an empty database. SQLite needs none."""
    with fresh_database() as variables:
        yield variables


@pytest.fixture
def another_database():
    """On SQLite, it takes another data folder to make it another."""
    with fresh_database() as variables:
        yield variables
