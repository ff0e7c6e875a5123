"""A thread for work that must not hold up the keyboard."""

import sys
from collections.abc import Callable
from contextlib import suppress
from inspect import CO_GENERATOR
from threading import Condition, Thread
from types import FrameType


class _Cancelled(BaseException):
    pass


class Worker:
    """Runs one job at a time. Of the jobs that arrive meanwhile, only the latest is run."""

    def __init__(self) -> None:
        self._changed = Condition()
        self._next: Callable[[], None] | None = None
        self._thread: Thread | None = None
        self._cancelled = False

    def submit(self, job: Callable[[], None]) -> None:
        with self._changed:
            self._next = job
            if self._thread is None:
                self._thread = Thread(target=self._work, daemon=True)
                self._thread.start()

    def cancel(self) -> None:
        """Drop the waiting job, and end the running one at its next call of a function."""
        with self._changed:
            self._next, self._cancelled = None, True

    def rest(self) -> None:
        """Cancel, and wait until nothing is running."""
        self.cancel()
        with self._changed:
            self._changed.wait_for(lambda: self._thread is None)

    def _work(self) -> None:
        try:
            while job := self._take():
                self._run(job)
        except BaseException:
            self.cancel()
            self._take()
            raise

    def _take(self) -> Callable[[], None] | None:
        with self._changed:
            job, self._next, self._cancelled = self._next, None, False
            if job is None:
                self._thread = None
                self._changed.notify_all()
            return job

    def _run(self, job: Callable[[], None]) -> None:
        # Python cannot stop a thread from outside, but a trace function can raise inside it.
        with suppress(_Cancelled):
            sys.settrace(self._check)
            try:
                job()
            finally:
                sys.settrace(None)

    def _check(self, frame: FrameType, *_: object) -> None:
        # Other people's code may hold locks, and a generator may be running its clean-up.
        if (
            self._cancelled
            and frame.f_globals.get("__name__", "").startswith("qmlrepl.")
            and not frame.f_code.co_flags & CO_GENERATOR
        ):
            raise _Cancelled
