"""Standard output and error: the answer, warnings, a line of progress, and Ctrl-C."""

import shutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic

from crashdesk.reports.wording import amount, count, one_line
from crashdesk.solvers import Curve, Result

_SECONDS_BETWEEN_LINES = 0.1


def answer(text: str) -> None:
    # A reader that has seen enough, such as `head`, changes neither files nor the exit status.
    with suppress(BrokenPipeError):
        print(text, flush=True)


def warn(*messages: str) -> None:
    for message in messages:
        print(*map(one_line, message.splitlines()), sep="\n", file=sys.stderr)


class Progress:
    """Pass ``should_stop`` and ``show`` to a search."""

    def __init__(self) -> None:
        self.was_interrupted = False
        self._is_visible = sys.stderr is not None and sys.stderr.isatty()
        self._began = self._drawn_at = monotonic()
        self._text, self._length = "searching", 0

    def should_stop(self) -> bool:
        # Polled more evenly than results arrive, so this keeps the clock ticking.
        if self._is_visible and monotonic() - self._drawn_at > _SECONDS_BETWEEN_LINES:
            self._drawn_at = monotonic()
            self._draw(f"{self._drawn_at - self._began:5.1f} s  {self._text}  (Ctrl-C keeps it)")
        return self.was_interrupted

    def show(self, found: Result | Curve) -> None:
        if not self._is_visible:
            return
        if isinstance(found, Curve):
            self._text = (
                f"curve of {count(len(found.points), 'point')}, {found.progress:.0%} proven"
            )
        elif found.schedule is not None and found.figure is not None:
            timeline = found.schedule.network.timeline
            figure = timeline.in_units(int(found.figure)) if found.goal == "time" else found.figure
            gap = "" if found.gap is None else f", gap {found.gap:.3%}"
            self._text = f"best so far {amount(figure)}{gap}"

    @contextmanager
    def searching(self) -> Iterator[None]:
        """The first Ctrl-C stops the search; a second one stops the program."""

        def interrupt(*_: object) -> None:
            self.was_interrupted = True
            signal.signal(signal.SIGINT, signal.default_int_handler)

        is_main = threading.current_thread() is threading.main_thread()
        former = signal.signal(signal.SIGINT, interrupt) if is_main else None
        try:
            yield
        finally:
            if former is not None:
                signal.signal(signal.SIGINT, former)
            if self._length:
                self._draw("")

    def _draw(self, line: str) -> None:
        line = line[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:<{self._length}}\r", end="", file=sys.stderr, flush=True)
        self._length = len(line)
