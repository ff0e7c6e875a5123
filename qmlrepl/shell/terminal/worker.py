"""A thread for work that must not hold up the keyboard."""

import sys
from collections.abc import Callable
from contextlib import suppress
from inspect import CO_GENERATOR
from threading import Condition, Thread
from types import FrameType

from qmlrepl.resources import Cancelled, Resources, using


class Worker:
    """Runs one job at a time. Of the jobs that arrive meanwhile, only the latest is run."""

    def __init__(self, session: Resources) -> None:
        self._session = session
        self._changed = Condition()
        self._next: Callable[[], None] | None = None
        self._thread: Thread | None = None
        self._job = Resources()

    def submit(self, job: Callable[[], None]) -> None:
        with self._changed:
            self._next = job
            if self._thread is None:
                self._thread = Thread(target=self._work, daemon=True)
                self._thread.start()

    def cancel(self) -> None:
        """Drop the waiting job, and end the running one at its next call of a function."""
        with self._changed:
            self._next, self._job.cancelled = None, True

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
            job, self._next = self._next, None
            self._job = Resources(memory=self._session.memory)
            if job is None:
                self._thread = None
                self._changed.notify_all()
            return job

    def _run(self, job: Callable[[], None]) -> None:
        # Python cannot stop a thread from outside, but a trace function can raise inside it.
        with suppress(Cancelled), using(self._job):
            sys.settrace(self._check)
            try:
                job()
            finally:
                sys.settrace(None)

    def _check(self, frame: FrameType, *_: object) -> None:
        # Other people's code may hold locks, a generator may be running its clean-up, and the
        # recursion limit must be put back.
        if (
            self._job.cancelled
            and frame.f_globals.get("__name__", "").startswith("qmlrepl.")
            and not frame.f_code.co_flags & CO_GENERATOR
            and frame.f_globals["__name__"] != "qmlrepl.recursion"
        ):
            raise Cancelled
