"""Watching a search from a terminal: a progress bar, and Ctrl-C to settle for the best so far."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from tqdm import tqdm

from allocation.results import Progress, ProgressCallback

# Most searches end sooner, and a bar that only flashes is noise.
BAR_DELAY = 0.5


@contextmanager
def watching(time_limit: float | None) -> Iterator[ProgressCallback]:
    """A callback for `solve`. The first Ctrl-C cancels the search, and a second one raises."""
    cancelled = False

    def cancel(signal_number: int, frame: FrameType | None) -> None:
        nonlocal cancelled
        cancelled = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def on_progress(progress: Progress) -> bool:
        bar.set_postfix_str(f"{progress.nodes:,} nodes. Ctrl-C takes the best so far", False)
        bar.update(min(progress.seconds, time_limit or progress.seconds) - bar.n)
        return cancelled

    # How long a proof will take is unknown, so only a time limit gives the bar an end.
    meter = "|{bar}| {n:.0f} of {total:g} s" if time_limit else "for {n:.0f} s"
    with tqdm(
        total=time_limit,
        bar_format=f"Searching {meter}{{postfix}}",
        file=sys.stderr,
        disable=not sys.stderr.isatty(),
        delay=BAR_DELAY,
        mininterval=0,
        miniters=0,
        leave=False,
    ) as bar:
        previous = signal.signal(signal.SIGINT, cancel)
        try:
            yield on_progress
        finally:
            signal.signal(signal.SIGINT, previous)
