"""Qiskit's standard gates in the words of the prelude, with the phases that Qiskit gives them."""

from collections.abc import Callable, Sequence
from math import isfinite, pi
from typing import Any, NamedTuple

import numpy as np
from qiskit.circuit.library import get_standard_gate_name_mapping

from qmlrepl.exact_numbers import angle_text
from qmlrepl.importing import diagnostics


class Chain(NamedTuple):
    """Gates on one qubit, first to last, each with its angle if it takes one; and a phase."""

    gates: Sequence[tuple[str, float | None]]
    phase: float = 0.0

    def applied_to(self, qubit: str) -> str:
        term = qubit
        for name, angle in self.gates:
            if angle != 0:
                head = name if angle is None else f"{name}{{{angle_text(angle)}}}"
                term = f"{head} {term if term == qubit else f'({term})'}"
        return term


def _general(theta: float, phi: float, lam: float) -> Chain:
    return Chain([("Phase", lam), ("Ry", theta), ("Phase", phi)])


_CHAINS: dict[str, Callable[..., Chain]] = {
    "id": lambda: Chain([]),
    "h": lambda: Chain([("Had", None)]),
    "x": lambda: Chain([("X", None)]),
    "y": lambda: Chain([("Y", None)]),
    "z": lambda: Chain([("Z", None)]),
    "s": lambda: Chain([("S", None)]),
    "t": lambda: Chain([("T", None)]),
    "sdg": lambda: Chain([("Phase", -pi / 2)]),
    "tdg": lambda: Chain([("Phase", -pi / 4)]),
    "sx": lambda: Chain([("Rx", pi / 2)], pi / 4),
    "sxdg": lambda: Chain([("Rx", -pi / 2)], -pi / 4),
    "p": lambda angle: Chain([("Phase", angle)]),
    "u1": lambda angle: Chain([("Phase", angle)]),
    "rx": lambda angle: Chain([("Rx", angle)]),
    "ry": lambda angle: Chain([("Ry", angle)]),
    "rz": lambda angle: Chain([("Rz", angle)]),
    "u2": lambda phi, lam: _general(pi / 2, phi, lam),
    "u3": _general,
    "u": _general,
}

# By class, since a file may give a standard name to a gate of its own.
_BY_CLASS = {get_standard_gate_name_mapping()[name].base_class: _CHAINS[name] for name in _CHAINS}


def chain_of(operation: Any) -> Chain | None:
    make = _BY_CLASS.get(getattr(operation, "base_class", None))
    return make(*map(real_angle, operation.params)) if make else None


def real_angle(parameter: Any) -> float:
    try:
        angle = float(parameter)
    except (TypeError, RuntimeError):
        names = sorted(each.name for each in getattr(parameter, "parameters", ()))
        raise diagnostics.unbound(names) if names else diagnostics.bad_angle(parameter) from None
    if not isfinite(angle):
        raise diagnostics.bad_angle(angle)
    return angle


def matrix_text(operation: Any) -> str:
    """A gate as `Matrix{…}`, for its qubits from the last to the first."""
    rows = [", ".join(map(_complex_text, row)) for row in np.asarray(operation, complex).tolist()]
    return f"Matrix{{[{', '.join(f'[{row}]' for row in rows)}]}}"


def _complex_text(number: complex) -> str:
    if not number.imag:
        return repr(number.real).removesuffix(".0")
    return f"{number.real!r} {'-' if number.imag < 0 else '+'} {abs(number.imag)!r}*i"
