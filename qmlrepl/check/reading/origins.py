"""Which qubits a strict term hands on, with their basis values unchanged."""

from collections.abc import Sequence
from typing import assert_never

import numpy as np

from qmlrepl.core import terms
from qmlrepl.core.terms import Function, Term, Variable
from qmlrepl.core.values import Read

Origin = tuple[Variable, int] | bool | None
"""An output qubit is that qubit of a variable, or a constant, or neither."""

_Bound = dict[Variable, Sequence[Origin]]


def origins(term: Term) -> list[Origin]:
    return _Trace().of(term, {})


def qubits_of(variables: Sequence[Variable]) -> list[Origin]:
    return [(variable, index) for variable in variables for index in range(variable.width)]


class _Trace:
    def __init__(self) -> None:
        self._functions: dict[Function, list[Origin]] = {}

    def of(self, term: Term, bound: _Bound) -> list[Origin]:
        match term:
            case terms.Use():
                return list(bound.get(term.variable) or qubits_of([term.variable]))
            case terms.Basis():
                return [term.bit]
            case terms.Tuple():
                return [origin for part in term.parts for origin in self.of(part, bound)]
            case terms.Let():
                for variables, value in term.bindings:
                    found, start = self.of(value, bound), 0
                    for variable in variables:
                        bound[variable] = found[start : start + variable.width]
                        start += variable.width
                return self.of(term.body, bound)
            case terms.Scale():
                return self.of(term.term, bound)
            case terms.Call():
                inputs = qubits_of(term.function.parameters)
                given = dict(zip(inputs, self.of(term.argument, bound), strict=True))
                return [given.get(origin, origin) for origin in self._function(term.function)]
            case terms.Adjoint():
                outputs = self._function(term.function)
                given = dict(zip(outputs, self.of(term.argument, bound), strict=True))
                return [given.get(origin) for origin in qubits_of(term.function.parameters)]
            case terms.QuantumIf() | terms.Sum() | terms.Select():
                tested = None
                if isinstance(term, terms.QuantumIf):
                    [tested] = self.of(term.condition, bound)
                pairs = zip(self.of(term.then, bound), self.of(term.otherwise, bound), strict=True)
                return [
                    tested if (one, other) == (True, False) else one if one == other else None
                    for one, other in pairs
                ]
            case terms.Ket():
                if isinstance(term.value, Read) and len(term.value.places) == term.width:
                    read = [each for v in term.variables for each in self.of(terms.Use(v), bound)]
                    return [read[place] for place in term.value.places]
            case terms.Matrix():
                rows, columns = np.nonzero(term.entries)
                if term.width == term.argument.width and (rows == columns).all():
                    return self.of(term.argument, bound)
            case (
                terms.PhaseShift() | terms.Release() | terms.If() | terms.Discard() | terms.Faulty()
            ):
                pass
            case _:
                assert_never(term)
        return [None] * term.width

    def _function(self, function: Function) -> list[Origin]:
        if function not in self._functions:
            self._functions[function] = self.of(function.body, {})
        return self._functions[function]
