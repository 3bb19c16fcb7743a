"""Runs OR-Tools under a run's budget, seed, threads and stop flag.

Import `cp_sat` and `mip` only where a solver is needed: they take up to a second to load.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sched_cli.core.run import Run

SEEDS = 2**31 - 1  # both solvers take a signed 32-bit seed

_POLL_SECONDS = 0.02


class OutOfTimeError(Exception):
    """The run ended while a model was being built."""


def ensure_time(run: Run) -> None:
    if run.interrupted:
        raise OutOfTimeError


@contextmanager
def stopped_with(run: Run, stop: Callable[[], object]) -> Iterator[None]:
    """Keeps asking the solver to stop once the run is over: a request before its search begins is lost."""
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_POLL_SECONDS):
            if run.interrupted:
                stop()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
