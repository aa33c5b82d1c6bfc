"""Set everything up and run the tests. Takes pytest's options, with paths from the project root."""

import os
import sys

from prepare import ROOT, hand_over, install

if __name__ == "__main__":
    install("requirements-dev.txt")
    os.chdir(ROOT)
    hand_over("-m", "pytest", *sys.argv[1:])
