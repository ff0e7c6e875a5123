"""What each rewrite is there to achieve."""

import cmath
import math
import random

import numpy as np
import pytest

from qmlrepl.circuit.gates import HADAMARD, NOT, Phase, Single, Swap
from qmlrepl.circuit.operations import inverse
from qmlrepl.optimise.optimiser import optimise
from tests.optimiser.circuits import (
    PAULI_Y,
    PAULI_Z,
    assert_same_meaning,
    circuit,
    h,
    off,
    on,
    rx,
    ry,
    turn,
    x,
)


def optimised(gates, inputs, **shape):
    before = circuit(gates, inputs, **shape)
    after = optimise(before)
    assert_same_meaning(before, after)
    return after


def z(target, *controls):
    return Single(PAULI_Z, target, on(*controls))


def under(control, gates):
    return [gate._replace(controls=(*control, *gate.controls)) for gate in gates]


T = Single((1, 0, 0, turn(math.pi / 4)), 0)
MINUS = Phase(-1)

SHORTER = {
    "identities": ([Single((1, 0, 0, 1), 0, on(1)), Phase(1, on(0))], []),
    "a gate and its inverse": ([h(0), x(1, 0), x(1, 0), h(0)], []),
    "a product": ([h(0), x(0), h(0)], [z(0)]),
    "a rotation and X": ([Single(ry(math.pi / 2), 0), x(0)], [h(0)]),
    "a global phase": ([x(0), z(0), x(0), z(0)], [MINUS]),
    "a full turn": ([Single(ry(2 * math.pi), 0, on(1))], [z(1)]),
    "a symmetric phase": ([z(0, 1), z(1, 0)], []),
    "across a control": ([h(0), T, x(1, 0), inverse(T)], [h(0), x(1, 0)]),
    "across a target": ([x(2, 0), Single(rx(1), 2), x(2, 0)], [Single(rx(1), 2)]),
    "controls in another order": ([x(2, 0, 1), x(2, 1, 0)], []),
    "controlled swaps": ([Swap(0, 1, on(2)), Swap(1, 0, on(2))], []),
    "both values of a control": ([x(0, 1), h(2), Single(NOT, 0, off(1))], [h(2), x(0)]),
    "X where c is 0, then X": ([Single(NOT, 1, off(0)), x(1)], [x(1, 0)]),
    "X, then X where c is 0": ([x(1), Single(NOT, 1, off(0))], [x(1, 0)]),
    "X where either of two wires is 1": (
        [x(2, 0), Single(NOT, 2, off(0) + on(1))],
        [x(2), Single(NOT, 2, off(0, 1))],
    ),
    "a sign on all states but one": (
        [Phase(-1, on(0, 1) + off(2)), Phase(-1, on(0) + off(1)), Phase(-1, off(0))],
        [z(2, 0, 1), MINUS],
    ),
    "X around a control": ([x(0), Single(NOT, 1, off(0)), x(0)], [x(1, 0)]),
    "both branches": (
        under(on(0), [h(1), x(2, 1), z(2), h(2)]) + under(off(0), [h(1), x(2, 1), h(2)]),
        [h(1), x(2, 1), z(2, 0), h(2)],
    ),
    "halves of a diagonal": (
        [Phase(1j, on(0)), x(1, 0), Phase(-1j, off(0))],
        [Single((-1j, 0, 0, 1j), 0), x(1, 0)],
    ),
    "a choice among I, X, Z and XZ": (
        [Single((0, -1, 1, 0), 2, on(0, 1)), *under(off(1), [z(2, 0)]), *under(off(0), [x(2, 1)])],
        [z(2, 0), x(2, 1)],
    ),
}


@pytest.mark.parametrize(("gates", "expected"), SHORTER.values(), ids=SHORTER)
def test_gates_become_fewer(gates, expected):
    assert list(optimised(gates, 3).gates) == expected


@pytest.mark.parametrize(
    "gates",
    [
        [h(0), MINUS],
        [x(1, 0), z(0)],
        [x(1, 0), x(0, 1), x(1, 0)],
        [Single(HADAMARD, 1, on(0)), Single(NOT, 1, off(0))],
    ],
)
def test_standard_gates_stay_where_nothing_is_gained(gates):
    assert list(optimised(gates, 2).gates) == gates


def test_a_plain_swap_is_an_order_of_wires():
    after = optimised([Swap(0, 1), h(0)], 2)
    assert (after.gates, after.order) == ((h(1),), (1, 0))


def test_a_swap_where_a_control_is_0_fires_on_1_instead():
    after = optimised([Swap(1, 2, off(0))], 3, order=[0, 2, 1])
    assert (after.gates, after.order) == ((Swap(1, 2, on(0)),), (0, 1, 2))


def test_a_measured_choice_may_be_off_by_a_phase():
    gates = [Single(PAULI_Y, 2, on(0, 1)), *under(off(1), [z(2, 0)]), *under(off(0), [x(2, 1)])]
    assert set(optimised(gates, 3, garbage=2, order=[2, 0, 1]).gates) == {z(2, 0), x(2, 1)}


def test_constants_decide_controls_and_idle_heap_goes():
    gates = [x(1), x(0, 1), Single(HADAMARD, 0, on(2)), x(1)]
    after = optimised(gates, 1, heap=2, scratch=2)
    assert (after.gates, after.heap, after.scratch) == ((x(0),), 0, 0)


def test_an_idle_output_or_input_stays():
    after = optimised([], 1, heap=2, garbage=2, order=[1, 0, 2])
    assert (after.heap, after.garbage, after.order) == (1, 1, (1, 0))


def test_an_even_superposition_is_made_by_hadamard():
    assert optimised([Single(ry(math.pi / 2), 0)], 0, heap=1).gates == (h(0),)


def test_a_controlled_swap_with_a_fresh_wire():
    assert optimised([Swap(1, 2, on(0))], 2, heap=1).gates == (x(2, 0, 1), x(1, 2))


def test_gates_on_garbage_go_but_a_measurement_stays():
    gates = [x(1, 0), z(1, 2), x(0, 1), x(2, 1), h(1), MINUS]
    assert optimised(gates, 3, garbage=2).gates == (x(1, 0), x(0, 1))


@pytest.mark.parametrize("fires_on", [True, False])
def test_a_measured_control_needs_no_copy(fires_on):
    gates = [Single(NOT, 2, ((1, fires_on),)), x(0, 2)]
    after = optimised(gates, 2, heap=1, garbage=2)
    assert (after.gates, after.heap) == ((Single(NOT, 0, ((1, fires_on),)),), 0)


@pytest.mark.parametrize(
    ("gates", "output"),
    [
        ([x(1, 0), x(2, 1), x(3, 2), h(3)], 3),
        ([x(1, 0), x(2, 0), x(3, 0), h(0)], 0),
        ([x(1, 0), x(2, 0), x(3, 2), h(2)], 2),
    ],
)
def test_one_record_of_a_measurement_is_enough(gates, output):
    order = sorted(range(4), key=lambda wire: wire != output)
    after = optimised(gates, 1, heap=3, garbage=3, order=order)
    assert (len(after.gates), after.garbage) == (2, 1)


def test_trees_of_copies_keep_their_channel():
    rng = random.Random(1)
    for _ in range(300):
        gates = [Single(ry(1), 0)]
        for fresh in range(2, 7):
            gates.append(Single(NOT, fresh, ((rng.choice([0, *range(2, fresh)]), True),)))
            read, other = rng.sample([0, *range(2, fresh + 1)], 2)
            extras = [Single(ry(fresh), 1, on(read)), Single(rx(1), other, on(read)), h(read)]
            gates += rng.choices(extras, [5, 1, 1], k=rng.randint(0, 1))
        rng.shuffle(rest := [0, *range(2, 7)])
        optimised(gates, 2, heap=5, garbage=rng.randint(4, 5), order=[1, *rest])


@pytest.mark.parametrize("angle", [1e-9, 1e-13, 1e-15, math.pi / 2**99])
def test_small_rotations_add_up(angle):
    (phase,) = optimised([Phase(turn(angle), on(0))] * 1000, 1).gates
    (rotation,) = optimised([Single(ry(angle), 0)] * 1000, 1).gates
    assert cmath.phase(phase.matrix[3]) == pytest.approx(1000 * angle, rel=1e-9, abs=0)
    assert rotation.matrix[2].real == pytest.approx(500 * angle, rel=1e-9, abs=0)


def test_a_faint_rotation_is_not_lost_in_its_neighbours():
    faint = Single(ry(1e-15), 0)
    assert optimised([h(0), faint, h(0)], 1).gates == (h(0), faint, h(0))
    assert optimised([h(0), faint, inverse(faint), h(0)], 1).gates == ()


def test_a_long_circuit_keeps_its_faint_rotations_and_cancels_exactly():
    faint, padding = Single(ry(1e-15), 0), [h(1), z(1), h(1), x(1)] * 300
    assert optimised([h(0), faint, h(0), *padding], 2).gates == (h(0), faint, h(0))


def test_faint_branches_that_differ_are_not_joined():
    (gate,) = optimised([Phase(turn(1e-20), on(0)), Phase(turn(2e-20), off(0))], 1).gates
    assert gate.matrix == (turn(2e-20), 0, 0, turn(1e-20))


def test_rounding_does_not_build_up():
    assert optimise(circuit([T] * 8000, 1)).gates == ()
    (gate,) = optimise(circuit([Single(ry(0.125), 0)] * 8000, 1)).gates
    matrix = np.reshape(gate.matrix, (2, 2))
    assert np.abs(matrix @ matrix.conj().T - np.eye(2)).max() < 1e-15
    assert np.abs(matrix.ravel() - ry(1000)).max() < 1e-12


def test_a_thousand_controls():
    many = range(2, 1002)
    gates = [x(0, *many, 1), Single(NOT, 0, on(*many) + off(1))]
    assert optimise(circuit(gates, 1002)).gates == (x(0, *many),)
