"""Letting time pass for real processes, by moving the times that their database holds."""

import sqlite3
from contextlib import closing

import psycopg


def execute(folder, database, statement):
    """Commits one statement, and returns its rows."""
    url = database.get("DATABASE_URL")
    file = folder / "data/fairvote.sqlite3"
    with closing(psycopg.connect(url) if url else sqlite3.connect(file, timeout=60)) as connection:
        cursor = connection.execute(statement)
        rows = cursor.fetchall() if cursor.description else []
        connection.commit()
    return rows


def end_leases(folder, database):
    execute(folder, database, "UPDATE polls_job SET due_at = asked_at")


def pass_deadlines(folder, database):
    statement = "UPDATE polls_poll SET deadline = created_at WHERE deadline IS NOT NULL"
    execute(folder, database, statement)
