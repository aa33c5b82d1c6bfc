#!/usr/bin/env python
"""Run a fairvote command from a checkout. `python manage.py help` lists them."""

import sys
from importlib.util import find_spec

if __name__ == "__main__":
    if find_spec("django") is None:
        sys.exit(
            "This Python lacks fairvote's dependencies. Run `python scripts/start.py` once, "
            "then use the Python in .venv."
        )
    from fairvote.cli import main

    main()
