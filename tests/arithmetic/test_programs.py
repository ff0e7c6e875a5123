"""From the text on: Python's integers, the direct semantics, the blocks and the gates agree."""

from random import Random

import numpy as np
import pytest

import qmlrepl
from tests.arithmetic.programs import random_program
from tests.arithmetic.tracing import final_state


def check_four_ways(program, subject, matrix):
    for semantics in ("direct", "circuit"):
        found = program.isometry(subject, semantics=semantics)
        assert found.garbage == 0
        assert np.allclose(found.matrix, matrix, rtol=0, atol=1e-9), semantics
    # All inputs run at once. Their weights differ, so that no fault of one hides in another.
    weights = np.random.default_rng(0).normal(size=matrix.shape[1])
    circuit = program.circuit(subject)
    start = {number << circuit.heap: weight for number, weight in enumerate(weights.tolist())}
    image = np.zeros(len(matrix), complex)
    for number, amplitude in final_state(circuit, start).items():
        output, scratch = divmod(number, 1 << circuit.scratch)
        assert scratch == 0
        image[output] = amplitude
    assert np.allclose(image, matrix @ weights, rtol=0, atol=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_a_random_program(seed):
    random = Random(seed)
    source, matrix = random_program(random)
    print(source)
    subject, (rows, columns) = "Main", matrix.shape
    if rows == columns:
        width = rows.bit_length() - 1
        source += f"\nWhole (xs : Q2^{width}) = Main xs\n"
        subject = "Whole"
        if random.random() < 0.5:
            subject, matrix = "Adjoint{Whole}", matrix.conj().T
        if random.random() < 0.5:
            subject = f"Ctrl{{{width}, {subject}}}"
            matrix = np.kron(np.diag([1, 0]), np.eye(rows)) + np.kron(np.diag([0, 1]), matrix)
    check_four_ways(qmlrepl.loads(source), subject, matrix)


def test_no_random_program_loads_unless_it_is_an_isometry():
    refused = 0
    for random in map(Random, range(150)):
        try:
            source, matrix = random_program(random, risky=True)
        except (ZeroDivisionError, KeyError):
            continue
        if not np.allclose(matrix.conj().T @ matrix, np.eye(matrix.shape[1]), rtol=0, atol=1e-8):
            with pytest.raises(qmlrepl.QmlError) as refusal:
                qmlrepl.loads(source)
            assert refusal.value.kind in ("orthogonality", "linearity"), source
            refused += 1
    assert refused > 25
