"""Our threads share the work, and BLAS keeps to one while they do."""

import numpy as np
import pytest

from qmlrepl.engine import threads
from qmlrepl.engine.output_state import from_circuit
from tests.engine.reference import make, turn


@pytest.fixture
def blas():
    setting = threads._OPENBLAS
    if "openblas" not in str(np.show_config("dicts")["Build Dependencies"]["blas"]["name"]):
        pytest.skip("NumPy has another BLAS")
    before = setting.get()
    setting.put(2)
    yield setting
    setting.put(before)


def test_blas_has_one_thread_during_a_run_and_its_own_number_afterwards(blas, monkeypatch):
    seen, matmul = set(), np.matmul
    monkeypatch.setattr(np, "matmul", lambda *arrays: seen.add(blas.get()) or matmul(*arrays))
    from_circuit(make([turn(wire, 1) for wire in range(14)], 14)).vector()
    assert seen == {1}
    assert blas.get() == 2


def test_each_piece_is_done_once_and_a_fault_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(threads, "_thread_count", lambda: 3)
    done = []
    threads.for_each(range(1000), done.append)
    assert sorted(done) == list(range(1000))
    with pytest.raises(ZeroDivisionError):
        threads.for_each(range(1000), lambda piece: 1 / (piece - 500))
