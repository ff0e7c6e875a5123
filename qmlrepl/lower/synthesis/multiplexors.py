"""Multiplexors, which apply a different one-qubit gate for each value of their controls, and
diagonals. The first control is the most significant.
"""

from cmath import rect
from collections.abc import Sequence

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.gates import NOT, Controls, Gate, Phase, Single
from qmlrepl.lower.synthesis.estimates import cheapest
from qmlrepl.lower.synthesis.linear_algebra import Array, Reals, dagger, qubits_of, single

_PAULI_Z = (1, 0, 0, -1)


def open_z_multiplexor(
    angles: Reals, controls: Sequence[int], target: int
) -> tuple[list[Gate], int]:
    """exp(i·angle·Z) for each value of the controls, but for its closing CNOTs.

    CNOTs in Gray-code order put each parity of the controls on the target, where one rotation
    gives it its share. The number is the parity that is left there, as a mask.
    """
    shares = _walsh(angles).tolist()
    gates: list[Gate] = []
    held = 0
    for count in range(len(angles)):
        parity = count ^ count >> 1
        if abs(share := shares[parity]) > tolerances.FEW_GATES:
            gates += _parity_nots(held ^ parity, controls, target)
            gates.append(Single((rect(1, share), 0, 0, rect(1, -share)), target))
            held = parity
    return gates, held


def z_multiplexor(angles: Reals, controls: Sequence[int], target: int) -> list[Gate]:
    gates, held = open_z_multiplexor(angles, controls, target)
    return gates + _parity_nots(held, controls, target)


def multiplexor_up_to_diagonal(
    cases: Array, controls: Sequence[int], target: int
) -> tuple[list[Gate], Array]:
    """Gates, and for each case the two phases that must follow them to make it.

    This takes one CZ less than there are cases (Bergholm et al., 2005).
    """
    if not controls:
        return [single(cases[0], target)], np.ones((1, 2), complex)
    low, high = cases[: len(cases) // 2], cases[len(cases) // 2 :]
    if np.abs(low - high).max() <= tolerances.FEW_GATES:
        gates, phases = multiplexor_up_to_diagonal(low, controls[1:], target)
        return gates, np.concatenate([phases, phases])
    # Phases on its rows make high·low† a reflection, which is Z in the basis `after`.
    ratio = high @ dagger(low)
    top = np.exp(1j * np.angle(ratio[:, 0, 0]))
    bottom = (ratio[:, 0, 1] * ratio[:, 1, 0] - ratio[:, 0, 0] * ratio[:, 1, 1]) / top
    bottom /= np.abs(bottom)
    p, q = 1 + np.abs(ratio[:, 0, 0]), ratio[:, 1, 0] / bottom
    after = (np.array([p, -q.conj(), q, p]) / np.hypot(p, np.abs(q))).T.reshape(-1, 2, 2)
    first, phases = multiplexor_up_to_diagonal(dagger(after) @ low, controls[1:], target)
    second, phases = multiplexor_up_to_diagonal(after * phases[:, None], controls[1:], target)
    gates = [*first, Single(_PAULI_Z, target, ((controls[0], True),)), *second]
    return gates, np.concatenate([phases, phases * np.array([top, bottom]).T])


def diagonal_gates(angles: Reals, wires: Sequence[int]) -> list[Gate]:
    """The phase e^(i·angle) for each basis state, in the cheapest of three forms."""
    return cheapest(
        [_by_products(angles, wires), _by_states(angles, wires), _by_parities(angles, wires)]
    )


def controls_on(mask: int, value: int, wires: Sequence[int]) -> Controls:
    """Controls that hold where the bits of `mask` are as in `value`."""
    shifts = enumerate(reversed(wires))
    return tuple([(wire, bool(value >> at & 1)) for at, wire in shifts if mask >> at & 1][::-1])


def _by_parities(angles: Reals, wires: Sequence[int]) -> list[Gate]:
    gates: list[Gate] = []
    for last in reversed(range(len(wires))):
        low, high = angles[0::2], angles[1::2]
        gates += z_multiplexor((low - high) / 2, wires[:last], wires[last])
        angles = (low + high) / 2
    return [*gates, Phase(rect(1, angles[0]))]


def _by_products(angles: Reals, wires: Sequence[int]) -> list[Gate]:
    shares = angles.copy()
    for bit in range(len(wires)):
        pairs = shares.reshape(-1, 2, 1 << bit)
        pairs[:, 1] = _wrapped(pairs[:, 1] - pairs[:, 0])
    return [
        Phase(rect(1, shares[mask]), controls_on(mask, mask, wires)) for mask in _visible(shares)
    ]


def _by_states(angles: Reals, wires: Sequence[int]) -> list[Gate]:
    usual = np.sort(angles)[len(angles) // 2]
    shares = _wrapped(angles - usual)
    return [
        Phase(rect(1, usual)),
        *[Phase(rect(1, shares[at]), controls_on(-1, at, wires)) for at in _visible(shares)],
    ]


def _visible(angles: Reals) -> list[int]:
    return np.flatnonzero(np.abs(angles) > tolerances.FEW_GATES).tolist()


def _wrapped(angles: Reals) -> Reals:
    return angles - 2 * np.pi * np.rint(angles / (2 * np.pi))


def _walsh(angles: Reals) -> Reals:
    shares = angles / len(angles)
    for bit in range(qubits_of(len(angles))):
        pairs = shares.reshape(-1, 2, 1 << bit)
        pairs[:, 0], pairs[:, 1] = pairs[:, 0] + pairs[:, 1], pairs[:, 0] - pairs[:, 1]
    return shares


def _parity_nots(mask: int, controls: Sequence[int], target: int) -> list[Gate]:
    return [Single(NOT, target, (control,)) for control in controls_on(mask, mask, controls)]
