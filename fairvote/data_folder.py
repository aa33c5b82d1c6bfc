"""The data folder, which holds the database and the secret key. It is created on first use."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from platformdirs import user_data_path


def locate() -> Path:
    chosen = os.environ.get("FAIRVOTE_DATA_DIR")
    return Path(chosen).expanduser().absolute() if chosen else user_data_path("fairvote", False)


def create(folder: Path) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Let one process in at a time. The lock ends with its holder, however that ends."""
    from filelock import FileLock  # Imported late, because the settings import this module.

    create(folder)
    tempfile.TemporaryFile(dir=folder).close()  # If no file can be written, the `OSError` says why.
    with FileLock(folder / "lock", mode=0o600):
        yield


@cache
def secret_key(folder: Path) -> str:
    """The key kept in `folder`, generated on first use and readable by its owner alone."""
    path = folder / "secret-key"
    if not _read(path):
        with locked(folder):
            if not _read(path):
                # Written aside and then moved, so that a crash cannot leave half a key.
                with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
                    draft.write(secrets.token_urlsafe(50))
                Path(draft.name).replace(path)
    return _read(path)


def _read(path: Path) -> str:
    return path.read_text().strip() if path.exists() else ""
