"""Random matrices, and the ways to write one as the definition `Main`."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.complex128]


def random_isometry(outputs: int, inputs: int, seed: int = 0) -> Array:
    draw, shape = np.random.default_rng([outputs, inputs, seed]), (1 << outputs, 1 << inputs)
    return np.linalg.qr(draw.normal(size=shape) + 1j * draw.normal(size=shape))[0]


def sparse_state(qubits: int, amplitudes: int) -> Array:
    draw = np.random.default_rng([qubits, amplitudes])
    state = np.zeros((1 << qubits, 1), complex)
    present = draw.choice(len(state), amplitudes, replace=False)
    state[present, 0] = draw.normal(size=amplitudes) + 1j * draw.normal(size=amplitudes)
    return state / np.linalg.norm(state)


def as_literal(matrix: Array) -> str:
    if matrix.shape[1] == 1:
        return f"Main = Prepare{{{_list(matrix[:, 0])}}}"
    rows = ", ".join(map(_list, matrix))
    return f"Main (xs : Q2^{_qubits(matrix.shape[1])}) = Matrix{{[{rows}]}} xs"


def as_equations(matrix: Array) -> str:
    """One sum of kets for each column."""
    inputs = _qubits(matrix.shape[1])
    heads = [f"Main |{k:0{inputs}b}>" for k in range(1 << inputs)] if inputs else ["Main"]
    return "\n".join(f"{head} = {_sum(matrix[:, k])}" for k, head in enumerate(heads))


def as_choices(matrix: Array) -> str:
    """Nested `ifo`s between the columns. A state is a tree of sums of two."""
    names = [f"x{k}" for k in range(_qubits(matrix.shape[1]))]
    body = _choice(matrix, names) if names else _tree(matrix[:, 0])
    return f"Main {' '.join(names)} = {body}"


SPELLINGS: dict[str, Callable[[Array], str]] = {
    "`Matrix`, `Prepare`": as_literal,
    "ket equations, one sum": as_equations,
    "nested `ifo`s, nested sums": as_choices,
}


def _choice(matrix: Array, names: list[str]) -> str:
    if not names:
        return _sum(matrix[:, 0])
    low, high = [_choice(half, names[1:]) for half in np.hsplit(matrix, 2)]
    return f"(ifo {names[0]} then {high} else {low})"


def _tree(state: Array) -> str:
    if len(state) == 2:
        return _sum(state)
    summands = []
    for bit, half in enumerate(np.split(state, 2)):
        if weight := float(np.linalg.norm(half)):
            summands.append(f"{weight!r} * (|{bit}>, {_tree(half / weight)})")
    return f"({' + '.join(summands)})"


def _sum(state: Array) -> str:
    width = _qubits(len(state))
    summands = [f"{_number(state[k])} * |{k:0{width}b}>" for k in np.flatnonzero(state)]
    return f"({' + '.join(summands)})"


def _list(numbers: Array) -> str:
    return f"[{', '.join(map(_number, numbers))}]"


def _number(number: complex) -> str:
    real, imaginary = float(number.real), float(number.imag)
    return f"({real!r} + {imaginary!r} * i)" if number else "0"


def _qubits(size: int) -> int:
    return size.bit_length() - 1
