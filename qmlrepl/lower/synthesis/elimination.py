"""Isometries with few columns or few entries, by finding the gates that take them apart."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qmlrepl import resources, tolerances
from qmlrepl.circuit.gates import NOT, Gate, Phase, Single
from qmlrepl.circuit.operations import undone
from qmlrepl.lower.synthesis.linear_algebra import Array, qubits_of, single
from qmlrepl.lower.synthesis.multiplexors import (
    controls_on,
    diagonal_gates,
    multiplexor_up_to_diagonal,
)


def column_gates(isometry: Array, wires: Sequence[int]) -> list[Gate]:
    """About one CNOT for each entry (Iten et al., 2016).

    Column k is gathered into basis state k, one qubit at a time from the last. The columns before
    it only gain phases.
    """
    work = isometry.copy()
    rows, columns = work.shape
    gates: list[Gate] = []
    for k in range(columns):
        resources.report_progress("synthesising a matrix", k / columns)
        for shift in range(len(wires)):
            low, bit, high = k % (1 << shift), k >> shift & 1, k >> shift + 1
            pairs = work[:, k].reshape(-1, 2, 1 << shift)[:, :, low]
            if low and not bit and abs(pairs[high, 1]) > tolerances.FEW_GATES:
                # Earlier columns share these high bits, but none has all the ones of k.
                cases = np.tile(np.eye(2, dtype=complex), (1 << k.bit_count(), 1, 1))
                cases[-1] = _gathering(pairs[high : high + 1], 0)[0]
                gates += _multiplex(work, cases, k, shift, wires)
            cases = _gathering(pairs, bit)
            cases[: high + bool(low or bit)] = np.eye(2)
            gates += _multiplex(work, cases, rows - (2 << shift), shift, wires)
    inputs = wires[len(wires) - qubits_of(columns) :]
    return diagonal_gates(np.angle(work.diagonal()), inputs) + undone(gates)


def sparse_state_gates(
    bits: NDArray[np.bool_], amplitudes: Array, wires: Sequence[int]
) -> list[Gate]:
    """At most one gate on each wire, for each amplitude (Gleinig and Hoefler, 2021).

    `bits` has a row for each basis state.

    Two basis states at a time are brought within one bit of each other, and merged by a rotation
    with just enough controls to spare the rest.
    """
    bits, amplitudes = bits.copy(), amplitudes.copy()
    gates: list[Gate] = []
    while len(bits) > 1:
        places: list[int] = []
        first = _singled_out(bits, np.arange(len(bits)), places)
        pivot = places.pop()
        alike = np.flatnonzero((bits[:, places] == bits[first, places]).all(axis=1))
        second = _singled_out(bits, alike[alike != first], places)
        value = bool(bits[first, pivot])
        for place in np.flatnonzero(bits[first] != bits[second]).tolist():
            if place != pivot:
                bits[:, place] ^= bits[:, pivot] == value
                gates.append(Single(NOT, wires[place], ((wires[pivot], value),)))
        zero, one = (second, first) if value else (first, second)
        rotation = _gathering(amplitudes[None, [zero, one]], 0)[0]
        controls = tuple([(wires[place], bool(bits[second, place])) for place in sorted(places)])
        gates.append(single(rotation, wires[pivot])._replace(controls=controls))
        amplitudes[zero] = rotation[0] @ amplitudes[[zero, one]]
        bits, amplitudes = np.delete(bits, one, axis=0), np.delete(amplitudes, one)
    start = [Single(NOT, wires[place]) for place in np.flatnonzero(bits[0]).tolist()]
    return [Phase(complex(amplitudes[0] / abs(amplitudes[0]))), *start, *undone(gates)]


def permutation_gates(images: Sequence[int], wires: Sequence[int]) -> list[Gate]:
    """NOTs that take each basis state k to `images[k]` (Miller, Maslov and Dueck, 2003).

    Each image in turn is brought back to k. Controls that spell k or more spare the earlier ones.
    """
    now = np.array(images)
    gates: list[Gate] = []
    for k in range(len(now)):
        while (image := int(now[k])) != k:
            wrong = k & ~image or image & ~k
            flip = wrong & -wrong
            mask = 0
            while mask < k:
                mask |= 1 << (image & ~flip & ~mask).bit_length() - 1
            now[now & mask == mask] ^= flip
            gates.append(Single(NOT, wires[-flip.bit_length()], controls_on(mask, mask, wires)))
    return gates[::-1]


def _gathering(pairs: Array, bit: int) -> Array:
    """For each pair of amplitudes, a rotation that moves all their weight to the one at `bit`."""
    sizes = np.linalg.norm(pairs, axis=1)
    idle = np.abs(pairs[:, 1 - bit]) <= tolerances.ONE_GATE
    a, b = (pairs / np.where(idle, 1, sizes)[:, None]).T
    entries = [b, -a, a.conj(), b.conj()] if bit else [a.conj(), b.conj(), -b, a]
    rotations: Array = np.array(entries).T.reshape(-1, 2, 2).copy()
    rotations[idle] = np.eye(2)
    return rotations


def _multiplex(
    work: Array, cases: Array, mask: int, shift: int, wires: Sequence[int]
) -> list[Gate]:
    """Apply a multiplexor to `work`, up to a diagonal. Its controls are the bits of `mask`."""
    controls = [wire for wire, _ in controls_on(mask, mask, wires)]
    gates, phases = multiplexor_up_to_diagonal(cases, controls, wires[-1 - shift])
    rows = np.flatnonzero(np.arange(len(work)) >> shift & 1 == 0)
    case = np.zeros_like(rows)
    for bit in reversed(range(len(wires))):
        if mask >> bit & 1:
            case = case << 1 | rows >> bit & 1
    pairs = np.stack([rows, rows | 1 << shift], axis=1)
    work[pairs] = (phases.conj()[:, :, None] * cases)[case] @ work[pairs]
    return gates


def _singled_out(bits: NDArray[np.bool_], among: NDArray[np.intp], places: list[int]) -> int:
    """One of these rows. The few places that tell it from the others are added to `places`."""
    while len(among) > 1:
        ones = bits[among].sum(axis=0)
        sides = np.array([len(among) - ones, ones])
        sides[sides == 0] = len(among)
        value, place = divmod(int(sides.argmin()), bits.shape[1])
        places.append(place)
        among = among[bits[among, place] == value]
    return int(among[0])
