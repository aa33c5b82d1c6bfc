"""Python runs this first in every `manage.py` that a test starts, to make the start quicker."""

import atexit
import gc
import sys
from multiprocessing.process import BaseProcess
from threading import Thread

from roomy_stack import roomy

roomy(Thread.run), roomy(BaseProcess.run)

# Importing Django makes much that lasts, which the collector would search again and again.
gc.set_threshold(500_000)
atexit.register(gc.freeze)

# Our dependencies import these if they can, and fairvote has no use for them.
unused = ["django.contrib.postgres", "jinja2", "markdown", "pygments", "requests"]
sys.modules.update(dict.fromkeys(unused))
