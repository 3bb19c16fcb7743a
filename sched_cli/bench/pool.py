"""Runs tasks in local worker processes. A worker that dies costs one run, and is replaced."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from sched_cli.bench import worker
from sched_cli.bench.plan import Task
from sched_cli.core.solving import has_stragglers

_POLL_SECONDS = 0.1


def run_locally(
    tasks: Sequence[Task], size: int, should_stop: Callable[[], bool]
) -> Iterator[dict[str, Any]]:
    """Yields each run's record as it ends. A run that a stop cuts short yields nothing."""
    waiting = deque(tasks)
    busy: dict[Connection, _Worker] = {}
    try:
        while (waiting or busy) and not should_stop():
            while waiting and len(busy) < size:
                newcomer = _Worker()
                busy[newcomer.connection] = newcomer
                newcomer.assign(waiting.popleft())
            ready = wait(list(busy), _POLL_SECONDS)
            for member in [member for connection, member in busy.items() if connection in ready]:
                record, is_reusable = member.collect()
                if is_reusable and waiting:
                    member.assign(waiting.popleft())
                else:
                    busy.pop(member.connection).end()
                # A signal to the whole group may have killed the worker, which is no fault of its run.
                if "error" not in record or not should_stop():
                    yield record
    finally:
        for member in busy.values():
            member.end()


class _Worker:
    task: Task

    def __init__(self) -> None:
        # Solvers hang in forked processes.
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        # The child inherits the mask, so Ctrl-C reaches only the runner, even while the child starts up.
        previous = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            self.process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, previous)
        theirs.close()

    def assign(self, task: Task) -> None:
        self.task = task
        with suppress(OSError):  # `collect` reports a dead worker
            self.connection.send(task)

    def collect(self) -> tuple[dict[str, Any], bool]:
        try:
            record, is_reusable = self.connection.recv()
        except (EOFError, OSError):
            self.process.join()
            code = self.process.exitcode or 0
            cause = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
            return worker.failure(self.task, f"its process {cause}"), False
        return record, is_reusable

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_runner, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            record = worker.perform(connection.recv())
            # A solver that is still running would steal time from the next run.
            connection.send((record, not has_stragglers()))


def _end_with_runner() -> None:
    if runner := multiprocessing.parent_process():
        runner.join()
        os._exit(1)
