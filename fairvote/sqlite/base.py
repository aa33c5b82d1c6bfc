"""Django's SQLite backend, which here also creates the database's folder on first connection."""

from pathlib import Path
from typing import Any

from django.db.backends.sqlite3 import base

from fairvote import data_folder


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        data_folder.create(Path(conn_params["database"]).parent)
        return super().get_new_connection(conn_params)
