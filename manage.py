#!/usr/bin/env python
"""Run a fairvote command from a checkout. `python manage.py help` lists them."""

from fairvote.cli import main

if __name__ == "__main__":
    main()
