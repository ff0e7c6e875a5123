"""Phases: a polynomial as a controlled phase for each product of bits, and any other by a table."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial, reduce
from math import prod

import numpy as np
from numpy.typing import NDArray

from qmlrepl import limits, tolerances
from qmlrepl.core.evaluation import every_basis_state, phases
from qmlrepl.core.intervals import is_computable
from qmlrepl.core.simplification import Simplifier
from qmlrepl.core.totals import require_table, with_whole_parts_computable
from qmlrepl.core.values import (
    Angle,
    Apply,
    Conditional,
    Constant,
    Lookup,
    Value,
    nodes_of,
    places_read,
)
from qmlrepl.lower.arithmetic.register_updates import FEW_QUBITS, Registers
from qmlrepl.lower.arithmetic.tape import (
    HALF_TURN,
    ONE,
    SIGN,
    Bit,
    Tape,
    Word,
    factors,
    too_many_gates,
)
from qmlrepl.lower.arithmetic.value_bits import Words

_Polynomial = dict[tuple[int, ...], Fraction]
"""A coefficient for each sorted product of unknowns, which are bits or the numbers of values."""

_MOST_PRODUCTS = 4096
"""Past this many, computing a product of whole numbers beats multiplying it out."""


def turn_by(registers: Registers, angle: Angle, control: Bit) -> None:
    methods = [partial(_by_terms, registers, angle, control)]
    if len(places_read([value for _, value in angle])) <= FEW_QUBITS:
        methods.append(partial(_by_table, registers, angle, control))
    registers.tape.cheapest(methods)


def _by_terms(registers: Registers, angle: Angle, control: Bit) -> None:
    tape, simplifier = registers.tape, registers.simplifier
    expansion = _Expansion(simplifier)
    polynomial: _Polynomial = {}
    tabulated: dict[tuple[int, ...], Angle] = defaultdict(tuple)
    for turns, source in angle:
        value = with_whole_parts_computable(source, simplifier)
        if simplifier.ranges[value] and turns % 1 == HALF_TURN:
            registers.xor([SIGN], value, control, onto_zeros=False)
        elif _needs_table(value, simplifier):
            tabulated[tuple(places_read([source]))] += ((turns, source),)
        else:
            _add_multiple(polynomial, turns, expansion.of(value))
    for part in tabulated.values():
        _by_table(registers, part, control)
    with tape.computing(_in_bits, registers.words(), polynomial, expansion.unknowns) as in_bits:
        _write_polynomial(tape, in_bits, control)


def _needs_table(value: Value, simplifier: Simplifier) -> bool:
    looks_up = any(isinstance(n, Lookup) and not simplifier.ranges[n] for n in nodes_of([value]))
    is_narrow = simplifier.places[value].bit_count() <= limits.TABLE_QUBITS
    return (looks_up and is_narrow) or not is_computable(value)


def _add_multiple(total: _Polynomial, factor: Fraction | int, other: _Polynomial) -> _Polynomial:
    for product, coefficient in other.items():
        total[product] = total.get(product, 0) + factor * coefficient
    return total


def _product(first: _Polynomial, second: _Polynomial) -> _Polynomial:
    if len(first) * len(second) > limits.GATES:
        raise too_many_gates()
    result: _Polynomial = defaultdict(Fraction)
    for left, a in first.items():
        for right, b in second.items():
            result[tuple(sorted(left + right))] += a * b
    return result


class _Expansion:
    """Multiplies a value out, into a polynomial whose `unknowns` are whole values."""

    def __init__(self, simplifier: Simplifier) -> None:
        self.unknowns: list[Value] = []
        self._simplifier = simplifier
        self._known: dict[Value, _Polynomial] = {}

    def of(self, value: Value) -> _Polynomial:
        value = self._simplifier.simplified(value)
        if value not in self._known:
            result = self._expanded(value)
            if result is None:
                result = {(len(self.unknowns),): Fraction(1)}
                self.unknowns.append(value)
            self._known[value] = result
        return self._known[value]

    def _expanded(self, value: Value) -> _Polynomial | None:
        is_whole = self._simplifier.ranges[value] is not None
        match value:
            case Constant(number):
                return {(): Fraction(number.real)}
            case Apply("+" | "-", (left, right)):
                sign = 1 if value.operator == "+" else -1
                return _add_multiple(dict(self.of(left)), sign, self.of(right))
            case Apply("negate", (operand,)):
                return _add_multiple({}, -1, self.of(operand))
            case Apply("/", (top, Constant(number))):
                return _add_multiple({}, 1 / Fraction(number.real), self.of(top))
            case Apply("*", (left, right)):
                return self._multiplied([self.of(left), self.of(right)], is_whole)
            case Apply("^", (base, Constant(int(exponent)))) if exponent <= limits.PHASE_DEGREE:
                return self._multiplied([self.of(base)] * exponent, is_whole)
            case Conditional(condition, then, otherwise) if not is_whole:
                return self._chosen(otherwise, [(condition, then)])
            case Lookup(items, index, default) if not is_whole:
                cases = [(Apply("==", (index, Constant(k))), item) for k, item in items.items()]
                return self._chosen(default or Constant(0), cases)
        return None

    def _multiplied(self, parts: Sequence[_Polynomial], is_whole: bool) -> _Polynomial | None:
        degree = sum([max(map(len, part), default=0) for part in parts])
        if is_whole and (prod(map(len, parts)) > _MOST_PRODUCTS or degree > limits.PHASE_DEGREE):
            return None
        one: _Polynomial = {(): Fraction(1)}
        return reduce(_product, parts, one)

    def _chosen(self, default: Value, cases: Sequence[tuple[Value, Value]]) -> _Polynomial:
        result = dict(self.of(default))
        for condition, value in cases:
            change = _add_multiple(dict(self.of(value)), -1, self.of(default))
            _add_multiple(result, 1, _product(self.of(condition), change))
        return result


def _in_bits(words: Words, polynomial: _Polynomial, unknowns: Sequence[Value]) -> _Polynomial:
    result: _Polynomial = defaultdict(Fraction)
    for product, turns in polynomial.items():
        if not turns % 1:
            continue
        values = [unknowns[number] for number in product]
        while len(values) > 2 and prod(map(words.width, values)) > _MOST_PRODUCTS:
            values = [*values[2:], words.plain(Apply("*", (values[0], values[1])))]
        share: _Polynomial = {(): turns % 1}
        for value in values:
            share = _product(share, _binary_digits(words, value, turns.denominator))
            share = {bits: part % 1 for bits, part in share.items() if part % 1}
        for bits, part in share.items():
            if (distinct := factors(bits)) is not None:
                result[distinct] += part
    return {bits: turns % 1 for bits, turns in result.items() if turns % 1}


def _binary_digits(words: Words, value: Value, modulus: int) -> _Polynomial:
    """A whole value in terms of its bits; of only the last, if the modulus is a power of two."""
    width = words.width(value)
    if words.range(value) == (0, 1):
        return {words.factors(value): Fraction(1)}
    needed = min(width, modulus.bit_length() - 1) if modulus.bit_count() == 1 else width
    result: _Polynomial = defaultdict(Fraction)
    for shift, bit in enumerate(words.word(value, needed)):
        is_sign = shift == width - 1 and words.range(value)[0] < 0
        result[bit,] += -1 << shift if is_sign else 1 << shift
    return result


def _write_polynomial(
    tape: Tape, polynomial: Mapping[tuple[Bit, ...], Fraction], control: Bit
) -> None:
    """Products that begin alike share the conjunction of that beginning."""
    groups: dict[tuple[Bit, ...], _Polynomial] = defaultdict(dict)
    for bits, turns in polynomial.items():
        groups[bits[:1]][bits[1:]] = turns
    for first, rest in groups.items():
        if len(rest) == 1:
            [(bits, turns)] = rest.items()
            tape.turn(turns, control, *first, *bits)
        else:
            with tape.computing(tape.conjunction, (control, *first)) as both:
                _write_polynomial(tape, rest, both)


def _by_table(registers: Registers, angle: Angle, control: Bit) -> None:
    tape, places = registers.tape, places_read([value for _, value in angle])
    require_table(len(places))
    table = np.broadcast_to(phases(angle, every_basis_state(places[::-1])), 1 << len(places))
    turns, bits = np.angle(table) / (2 * np.pi), registers.word(places[::-1])
    methods = [partial(_by_parities, tape, turns, bits, control)]
    usual, count = Counter(turns.tolist()).most_common(1)[0]
    if (len(turns) - count) * len(bits) <= len(turns):
        methods.append(partial(_by_exceptions, tape, turns, usual, bits, control))
    tape.cheapest(methods)


def _by_exceptions(
    tape: Tape, turns: NDArray[np.float64], usual: float, bits: Word, control: Bit
) -> None:
    tape.turn(usual, control)
    for key in np.flatnonzero(turns != usual).tolist():
        matches = [bit ^ (~key >> shift & 1) for shift, bit in enumerate(bits)]
        tape.turn(float(turns[key]) - usual, control, *matches)


def _by_parities(tape: Tape, turns: NDArray[np.float64], bits: Word, control: Bit) -> None:
    """A phase on each parity of the bits, in the order of a Gray code: one CNOT for each."""
    if control != ONE:
        turns, bits = np.concatenate([np.zeros(len(turns)), turns]), [*bits, control]
    tape.turn(float(turns[0]))
    for shift in range(len(bits)):
        low, high = turns.reshape(-1, 2, 1 << shift).transpose(1, 0, 2)
        turns = np.stack([low + high, low - high], axis=1).reshape(-1) / 2
    weights = (-2 * turns).tolist()
    for top, target in enumerate(bits):
        held = 0
        codes = [count ^ count >> 1 for count in range(1 << top)]
        wanted = [code for code in codes if abs(weights[1 << top | code]) > tolerances.ONE_GATE]
        for number, code in enumerate([*wanted, 0]):
            for shift in range((held ^ code).bit_length()):
                if (held ^ code) >> shift & 1:
                    tape.flip(target, bits[shift])
            held = code
            if number < len(wanted):
                tape.turn(weights[1 << top | code], target)
