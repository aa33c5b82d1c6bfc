"""The product's settings, except for how long a request may solve. See tests/processes.py."""

import os

from fairvote.settings import *  # noqa: F403

QUICK_SECONDS = float(os.environ["QUICK_SECONDS"])
