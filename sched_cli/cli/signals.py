"""Ctrl-C and SIGTERM as a request to stop, so that a command can still save its work."""

import signal
from types import FrameType


def exit_status_after(number: int) -> int:
    return 128 + number


class StopRequest:
    """From its creation to the end of the process, the two signals only set this flag."""

    def __init__(self) -> None:
        self._number: int | None = None
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._note)

    def __call__(self) -> bool:
        return self._number is not None

    def exit_status(self, otherwise: int) -> int:
        return otherwise if self._number is None else exit_status_after(self._number)

    def _note(self, number: int, _: FrameType | None) -> None:
        self._number = self._number or number
