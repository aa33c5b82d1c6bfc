"""Write a file as a draft first, so that a half-written one never has the final name."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import CommandError
from django.utils import timezone

PREFIX = ".fairvote-unfinished-"


def dated(name: str, suffix: str) -> str:
    return f"{name}-{timezone.now():%Y%m%dT%H%M%SZ}{suffix}"


@contextmanager
def drafted(target: Path) -> Iterator[Path]:
    """An empty file that only its owner can read. It becomes `target` if the block succeeds."""
    taken = CommandError(f"{target} already exists, and was left as it is. Choose another name.")
    if os.path.lexists(target):
        raise taken
    with tempfile.TemporaryDirectory(prefix=PREFIX, dir=target.parent) as folder:
        draft = Path(folder) / "draft"
        draft.touch(mode=0o600)
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        try:
            os.link(draft, target)  # Unlike a rename, a link never replaces an existing file.
        except OSError:
            if os.path.lexists(target):
                raise taken from None
            draft.rename(target)  # Some disks have no hard links.
