"""Set everything up and serve fairvote. Takes the options of `manage.py serve`, such as --port."""

import signal
import sys
from contextlib import suppress

if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):  # The next start takes up an unfinished set-up.
        from prepare import ROOT, hand_over, install

        install("requirements.txt")
        hand_over(str(ROOT / "manage.py"), "serve", *sys.argv[1:])
