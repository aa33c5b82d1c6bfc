"""Set everything up and serve fairvote. Takes the options of `manage.py serve`, such as --port."""

import sys

from prepare import ROOT, hand_over, install

if __name__ == "__main__":
    install("requirements.txt")
    hand_over(str(ROOT / "manage.py"), "serve", *sys.argv[1:])
