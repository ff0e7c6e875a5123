"""Arithmetic on qubits: its circuit sizes beside Qiskit's, and its time on wide registers."""

import cmath
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import asin, sin
from random import Random
from typing import Any, NamedTuple

import qmlrepl
from benchmarks.measuring import in_fresh_process, peak_memory, timed
from benchmarks.report import announce, check, duration, table
from qmlrepl.circuit.gates import NOT, Single

_CLAUSES = [(1, 2, -3), (-1, 3, 4), (2, -4, 5), (-2, -5, 6), (1, -6, 3), (-3, 4, -6)]
_PRIME = 2**64 - 59
_FACTOR = 3**38

_SOURCE = f"""
Sum (a : Q2^8) (b : Q2^8) = (a, ket{{8}} (a + b))
Less (a : Q2^8) (b : Q2^8) = (a, b, a < b)
AtLeast (a : Q2^8) = (a, a >= 100)
Product (a : Q2^4) (b : Q2^4) = (a, b, ket{{8}} (a * b))

Times{{n, c, N}} : Q2^n -o Q2^n
Times{{n, c, N}} x = ket{{n}} (if x < N then mod (c * x) N else x)

Clauses = {[list(clause) for clause in _CLAUSES]}
Sat x = all [any [x!(abs k - 1) == (k > 0) | k <- clause] | clause <- Clauses]
Oracle (x : Q2^6) = ifo Sat x then -x else x

Order{{n, a, N}} : Q2^(2*n)
Order{{n, a, N}} =
  let e = Map{{2*n, Had}} (ket{{2*n}} 0)
      y = ket{{n}} (powmod a e N)
  in measure (Adjoint{{Qft{{2*n}}}} e) [y]

Round : Q2^16 -o Q2^16
Round x = let x = Map{{16, Had}} (ifo x * x == 1234 * 1234 then -x else x)
          in Map{{16, Had}} (ifo x == 0 then x else -x)
"""


class _Operation(NamedTuple):
    what: str
    subject: str
    image: Callable[[int], tuple[int, int]]
    """The output and its sign, for an input. The first qubit is the most significant."""


def _oracle(x: int) -> tuple[int, int]:
    holds = all(any(x >> 6 - abs(k) & 1 == (k > 0) for k in clause) for clause in _CLAUSES)
    return x, -1 if holds else 1


_OPERATIONS = [
    _Operation("`(a, ket{8} (a + b))`", "Sum", lambda s: (s & ~255 | (s + (s >> 8)) & 255, 1)),
    _Operation("`(a, b, a < b)` on 8 bits", "Less", lambda s: (2 * s + (s >> 8 < s & 255), 1)),
    _Operation("`(a, a >= 100)` on 8 bits", "AtLeast", lambda a: (2 * a + (a >= 100), 1)),
    _Operation(
        "`(a, b, ket{8} (a * b))` on 4 bits", "Product", lambda s: (s << 8 | s // 16 * (s % 16), 1)
    ),
    _Operation(
        "`ket{8} (if x < 221 then mod (7 * x) 221 else x)`",
        "Times{8, 7, 221}",
        lambda x: (7 * x % 221 if x < 221 else x, 1),
    ),
    _Operation("the phase oracle of six three-literal clauses on 6 bits", "Oracle", _oracle),
]


def tables(quick: bool) -> Iterator[str]:
    announce("arithmetic")
    head = ["subject", "wires", "CNOTs", "wires in Qiskit", "CNOTs in Qiskit"]
    yield table("Size of arithmetic", head, in_fresh_process(_size_rows))
    rows = []
    for what, program in _WIDE_PROGRAMS.items():
        seconds, memory = min(in_fresh_process(_measure, program) for _ in range(1 if quick else 3))
        rows.append([what, duration(seconds), f"{memory / 2**20:.0f} MiB"])
    yield table("Wide arithmetic", ["program", "time", "peak memory, with the interpreter"], rows)


def _size_rows() -> list[list[str]]:
    from qiskit import qasm3

    program, references, rows = qmlrepl.loads(_SOURCE), _references(), []
    for what, subject, image in _OPERATIONS:
        ours = _transpiled(qasm3.loads(program.export(subject, "qasm3")))
        circuit = program.circuit(subject)
        for number in Random(0).sample(range(1 << circuit.inputs), 32):
            result, sign = image(number)
            state = _run_transpiled(ours, _mirrored(number, circuit.inputs))
            check(abs(state[_mirrored(result, circuit.outputs)] - sign) < 1e-8, what)
        theirs = [_size(_transpiled(each)) for each in references.get(subject, [])]
        best = min(theirs, key=lambda size: size[::-1], default=("", ""))
        rows.append([what, *map(str, [*_size(ours), *best])])
    return rows


def _references() -> dict[str, list[Any]]:
    """Each way that Qiskit's library has to do the same. The one with the fewest CNOTs counts."""
    from qiskit import synthesis
    from qiskit.circuit.library import PhaseOracleGate

    literals = [[f"{'~' * (k < 0)}x{abs(k)}" for k in clause] for clause in _CLAUSES]
    formula = " & ".join(f"({' | '.join(clause)})" for clause in literals)
    return {
        "Sum": [
            synthesis.adder_ripple_c04(8, kind="fixed"),
            synthesis.adder_ripple_v95(8, kind="fixed"),
            synthesis.adder_qft_d00(8, kind="fixed"),
            synthesis.adder_modular_v17(8),
        ],
        "AtLeast": [
            synthesis.synth_integer_comparator_2s(8, 100),
            synthesis.synth_integer_comparator_greedy(8, 100),
        ],
        "Product": [synthesis.multiplier_cumulative_h18(4), synthesis.multiplier_qft_r17(4)],
        "Oracle": [PhaseOracleGate(formula).definition],
    }


def _transpiled(circuit: Any) -> Any:
    from qiskit import transpile

    return transpile(
        circuit,
        basis_gates=["u", "cx"],
        optimization_level=3,
        qubits_initially_zero=False,
        seed_transpiler=0,
    )


def _size(circuit: Any) -> tuple[int, int]:
    return circuit.num_qubits, circuit.count_ops().get("cx", 0)


def _mirrored(number: int, width: int) -> int:
    return int(f"{number:0{width}b}"[::-1], 2)


def _run_transpiled(circuit: Any, start: int) -> dict[int, complex]:
    gates = []
    for step in circuit.data:
        *controls, target = [circuit.find_bit(qubit).index for qubit in step.qubits]
        matrix = NOT if controls else tuple(step.matrix.ravel().tolist())
        gates.append(Single(matrix, target, tuple((wire, True) for wire in controls)))
    # The transpiler turns swaps into a new order of the qubits.
    order = circuit.layout.final_index_layout() if circuit.layout else range(circuit.num_qubits)
    return _run(gates, order, start, cmath.rect(1, float(circuit.global_phase)))


def _run(
    gates: Iterable[Any], order: Sequence[int], start: int, phase: complex = 1
) -> dict[int, complex]:
    """Gates of one target on a basis state, with wire k as bit k. Few amplitudes are not 0."""
    state = {start: phase}
    for (a, b, c, d), target, controls in gates:
        bit, turned = 1 << target, defaultdict[int, complex](complex)
        for key, amplitude in state.items():
            if all(key >> wire & 1 == value for wire, value in controls):
                turned[key & ~bit] += amplitude * (b if key & bit else a)
                turned[key | bit] += amplitude * (d if key & bit else c)
            else:
                turned[key] += amplitude
        state = {key: amplitude for key, amplitude in turned.items() if abs(amplitude) > 1e-12}
    moved = {sum((key >> at & 1) << k for k, at in enumerate(order)): state[key] for key in state}
    return defaultdict(complex, moved)


def wide_product() -> bool:
    a, b = 0xFEDC_BA98_7654_3211, 0xF123_4567_89AB_CDEF
    program = qmlrepl.loads("Main (a : Q2^64) (b : Q2^64) = (a, b, ket{128} (a * b))")
    state = program.state(f"Main (ket{{64}} {a}) (ket{{64}} {b})")
    return list(state.probabilities()) == [f"{a:064b}{b:064b}{a * b:0128b}"]


def modular_gates() -> bool:
    circuit, x = qmlrepl.loads(_SOURCE).circuit(f"Times{{64, {_FACTOR}, {_PRIME}}}"), 5**27
    state = _run(circuit.gates, circuit.order, _mirrored(x, 64))
    return abs(state[_mirrored(_FACTOR * x % _PRIME, 64)] - 1) < 1e-8


def order_finding() -> bool:
    """The outcomes lie at multiples of 2^20 / order: the nearest two take 8/π² of them or more."""
    order = next(k for k in range(1, 899) if pow(2, k, 899) == 1)
    counts = qmlrepl.loads(_SOURCE).state("Order{10, 2, 899}").sample(1000, seed=1)
    places = {bits: int(bits, 2) * order / 2**20 for bits in counts}
    near = [bits for bits, at in places.items() if abs(at - round(at)) < order / 2**20]
    return len(near) > order / 2 and sum(counts[bits] for bits in near) > 780


def grover() -> bool:
    state = qmlrepl.loads(_SOURCE).state("Repeat{16, 201, Round} (Map{16, Had} (ket{16} 0))")
    return abs(state.probabilities()[f"{1234:016b}"] - sin(403 * asin(2**-8)) ** 2) < 1e-9


_WIDE_PROGRAMS = {
    "the product of two 64-bit registers, on a basis state": wide_product,
    "the gates of a multiplication modulo 2^64 − 59, made and then run on one input": modular_gates,
    "sampling `Order{10, 2, 899}`": order_finding,
    "Grover's 201 rounds on 16 bits for `x * x == 1234 * 1234`": grover,
}


def _measure(program: Callable[[], bool]) -> tuple[float, int]:
    seconds, right = timed(program)
    check(right, program.__name__)
    return seconds, peak_memory()
