"""Keeps a backup and the exports that this version makes of some made-up groups."""

import json
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from fairvote import __version__


def main():
    engine = "postgresql" if os.environ.get("DATABASE_URL") else "sqlite"
    folder = Path(__file__).parent / __version__ / engine
    if folder.exists():
        sys.exit(f"{folder} exists, and what a release made is never made again.")
    with TemporaryDirectory() as data:
        os.environ.update(FAIRVOTE_DATA_DIR=data, DJANGO_SETTINGS_MODULE="fairvote.settings")
        import django

        django.setup()
        from tests.releases.groups import keep

        folder.mkdir(parents=True)
        for name, content in keep(folder / "backup").items():
            text = json.dumps(content, ensure_ascii=False)
            (folder / f"{name}.json").write_text(f"{text}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
