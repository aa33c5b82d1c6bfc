"""The folder for the database and the secret key. It is created only when one is first needed."""

import os
import secrets
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_data_path


def locate() -> Path:
    chosen = os.environ.get("FAIRVOTE_DATA_DIR")
    return Path(chosen).expanduser().absolute() if chosen else user_data_path("fairvote", False)


def create(folder: Path) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)


@cache
def secret_key(folder: Path) -> str:
    """The key kept in `folder`, generated on first use and readable by its owner alone."""
    path = folder / "secret-key"
    if not path.exists():
        create(folder)
        # Written aside and then moved, so that a crash cannot leave half a key.
        with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        Path(draft.name).replace(path)
    return path.read_text().strip()
