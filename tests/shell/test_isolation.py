"""The memory limit, progress and cancellation belong to one session or call."""

import gc
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

import qmlrepl
from qmlrepl.check.checker import Checker
from qmlrepl.resources import Cancelled, Resources, memory_limit, report_progress, using
from qmlrepl.shell.terminal.worker import Worker
from tests.shell.driver import Shell


def test_a_memory_limit_is_one_sessions_own(shell):
    shell(":set memory 1K")
    assert "unitary" in Shell()("runM Qft{6}")
    assert qmlrepl.loads("").unitary("Qft{6}").matrix.shape == (64, 64)
    assert "the limit is 1 KiB" in shell.refused("runM Qft{6}")


def test_work_in_the_background_has_its_sessions_limit():
    worker, seen, done = Worker(Resources(memory=123)), [], Event()
    worker.submit(lambda: (seen.append(memory_limit()), done.set()))
    assert done.wait(60)
    assert seen == [123]


def test_progress_and_cancellation_stay_in_their_thread():
    def other():
        with using(Resources()) as own:
            report_progress("sampling", 0.5)
        return own.progress

    with using(Resources(cancelled=True)) as mine, ThreadPoolExecutor(1) as pool:
        assert pool.submit(other).result() == ("sampling", 0.5)
        with pytest.raises(Cancelled):
            report_progress("compiling")
    assert mine.progress is None


def test_overlapping_loads_leave_the_interpreter_as_it_was(monkeypatch):
    """The first load to begin is the first to end, which defeats saving and restoring."""
    before = sys.getrecursionlimit(), gc.isenabled()
    inside, release = [Event(), Event()], [Event(), Event()]
    turns, limits, check_all = iter(range(2)), [], Checker.check_all

    def held(checker):
        turn = next(turns)
        inside[turn].set()
        assert release[turn].wait(60)
        limits.append(sys.getrecursionlimit())
        check_all(checker)

    monkeypatch.setattr(Checker, "check_all", held)
    with ThreadPoolExecutor(2) as pool:
        loads = []
        for turn in range(2):
            loads.append(pool.submit(qmlrepl.loads, "A = qtrue"))
            assert inside[turn].wait(60)
        for turn in range(2):
            release[turn].set()
            assert loads[turn].result().names == ["A"]
    assert min(limits) > before[0]
    assert (sys.getrecursionlimit(), gc.isenabled()) == before
