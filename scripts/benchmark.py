"""Set everything up and run the benchmarks. `--help` lists the options."""

import os
import sys

from prepare import ROOT, hand_over, install

if __name__ == "__main__":
    install("requirements-dev.txt")
    os.environ["PYTHONPATH"] = str(ROOT)
    hand_over("-m", "benchmarks", *sys.argv[1:])
