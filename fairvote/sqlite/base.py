"""Django's SQLite backend, which here also creates the database's folder and queues writers."""

import threading
from collections import defaultdict
from pathlib import Path
from typing import Any

from django.db import OperationalError
from django.db.backends.sqlite3 import base

from fairvote import data_folder

# SQLite's own wait for its write lock is to sleep and try again, ever more rarely, so that a
# newcomer overtakes a writer who has waited for seconds. Threads take their turn here first, and
# leave SQLite only other processes to wait for. There is a lock for each file.
_turns: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)


class DatabaseWrapper(base.DatabaseWrapper):
    _turn: "threading.Lock | None" = None

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        data_folder.create(Path(conn_params["database"]).parent)
        connection = super().get_new_connection(conn_params)
        # A commit must outlast a power cut. Some builds default to less, and macOS needs both.
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA fullfsync = ON")
        connection.execute("PRAGMA secure_delete = ON")  # Or free pages keep deleted ratings.
        return connection

    def _start_transaction_under_autocommit(self) -> None:
        turn = _turns[str(self.settings_dict["NAME"])]
        if not turn.acquire(timeout=self.settings_dict["OPTIONS"]["timeout"]):
            raise OperationalError("database is locked")
        self._turn = turn
        try:
            super()._start_transaction_under_autocommit()  # type: ignore[misc]
        except BaseException:
            self._end_turn()
            raise

    def _commit(self) -> None:
        super()._commit()  # type: ignore[misc]
        self._end_turn()  # If the commit fails, the rollback that follows ends the turn.

    def _rollback(self) -> None:
        try:
            super()._rollback()  # type: ignore[misc]
        finally:
            self._end_turn()

    def _close(self) -> None:
        try:
            super()._close()  # type: ignore[misc]
        finally:
            self._end_turn()

    def _end_turn(self) -> None:
        turn, self._turn = self._turn, None
        if turn:
            turn.release()
