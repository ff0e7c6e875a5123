"""Values as decision diagrams: a whole number bit by bit, and an angle as a sum of truths."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import assert_never

import numpy as np

from qmlrepl import limits
from qmlrepl.core.evaluation import Numbers, evaluate_where_defined
from qmlrepl.core.intervals import Interval, is_polynomial, ranges_of, signed_width
from qmlrepl.core.numbers import Number, Operator
from qmlrepl.core.values import (
    Apply,
    Conditional,
    Constant,
    Lookup,
    Read,
    Value,
    nodes_of,
    operands_of,
    places_read,
)
from qmlrepl.provers.diagrams import FALSE, TRUE, Diagram, Diagrams, is_constant, negation
from qmlrepl.semantics.work_budget import NUMPY_CALL, SPARSE_STEP, TooCostly

Word = tuple[Diagram, ...]
"""Two's complement, the least significant bit first. The last bit goes on for ever."""

Polynomial = dict[Diagram, Fraction]
"""The sum of the coefficients whose truths hold."""

_ZERO: Word = (FALSE,)
_SHORT_FACTOR = 6
"""Multiplying or dividing by a number of so many bits keeps a diagram narrow."""


class Unknowns:
    """Stands new variables for the bits of products and quotients, whose diagrams explode.

    The same operation on the same operands has the same variables. What holds for all their values
    holds for the true ones, but a counterexample means nothing.
    """

    def __init__(self, diagrams: Diagrams) -> None:
        self.variables = 0
        self.hidden = 0
        """The variables on which they depend."""
        self._diagrams = diagrams
        self._bits: dict[tuple[Hashable, int], Diagram] = {}

    def word(self, operator: Operator, operands: Sequence[Word], interval: Interval) -> Word:
        key = operator, tuple(sorted(operands) if operator == "*" else operands)
        bits = []
        for at in range(signed_width(interval) + (interval[0] < 0)):
            if (key, at) not in self._bits:
                near = [word[min(at, len(word) - 2)] for word in operands]
                variable = self._diagrams.new_variable(max(map(self._diagrams.rank, near)))
                self.variables |= 1 << variable
                self._bits[key, at] = self._diagrams.variable(variable)
            bits.append(self._bits[key, at])
        for word in operands:
            for bit in word:
                self.hidden |= self._diagrams.support(bit)
        return tuple(bits) if interval[0] < 0 else (*bits, FALSE)


class Words:
    """Some values, whose places hold these truths."""

    def __init__(
        self,
        diagrams: Diagrams,
        places: Sequence[Diagram],
        values: Sequence[Value],
        unknowns: Unknowns | None,
    ) -> None:
        self._diagrams = diagrams
        self._places = places
        self._unknowns = unknowns
        self._ranges = ranges_of(values)
        self._words: dict[Value, Word] = {}
        self._polynomials: dict[Value, Polynomial] = {}

    def bits(self, value: Value, count: int) -> Word:
        return _resized(self._word(value), count)

    def polynomial(self, value: Value) -> Polynomial:
        if value not in self._polynomials:
            self._polynomials[value] = self._expand(value)
        return self._polynomials[value]

    def _expand(self, value: Value) -> Polynomial:
        match value:
            case Constant(number):
                return {TRUE: _fraction(number)}
            case Apply("+" | "-", (left, right)):
                sign = 1 if value.operator == "+" else -1
                return _combined([(1, self.polynomial(left)), (sign, self.polynomial(right))])
            case Apply("negate", (operand,)):
                return _combined([(-1, self.polynomial(operand))])
            case Apply("*", (left, right)) if self._all_real(value):
                return self._product(self.polynomial(left), self.polynomial(right))
            case Apply("/", (left, Constant(divisor))) if divisor and self._all_real(value):
                return _combined([(1 / _fraction(divisor), self.polynomial(left))])
            case Apply("^", (base, Constant(int(exponent)))) if (
                0 <= exponent <= limits.PHASE_DEGREE and self._all_real(value)
            ):
                power = {TRUE: Fraction(1)}
                for _ in range(exponent):
                    power = self._product(power, self.polynomial(base))
                return power
            case Conditional(condition, then, otherwise):
                truth = self._word(condition)[0]
                sides = (truth, then), (negation(truth), otherwise)
                return _combined(
                    [(1, self._product({t: Fraction(1)}, self.polynomial(v))) for t, v in sides]
                )
        if self._ranges[value]:
            *bits, sign = self._word(value)
            weighted = [(1 << at, {bit: Fraction(1)}) for at, bit in enumerate(bits)]
            return _combined([*weighted, (-1 << len(bits), {sign: Fraction(1)})])
        free, numbers = self._table(value)
        cases = [TRUE]
        for truth in free:
            cases = [self._diagrams.both(c, t) for c in cases for t in (negation(truth), truth)]
        return _combined([(1, {c: _fraction(n)}) for c, n in zip(cases, numbers, strict=True)])

    def _all_real(self, value: Value) -> bool:
        ranges = self._ranges
        return all(ranges[node] or is_polynomial(node, ranges) for node in nodes_of([value]))

    def _product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        self._diagrams.budget.spend(8 * SPARSE_STEP * len(first) * len(second))
        both = self._diagrams.both
        return _combined(
            [(a, {both(p, q): b}) for p, a in first.items() for q, b in second.items()]
        )

    def _word(self, value: Value) -> Word:
        if value not in self._words:
            whole = self._ranges[value] and all(map(self._ranges.get, operands_of(value)))
            word = self._by_structure(value) if whole else None
            self._words[value] = _trimmed(word or self._by_table(value))
        return self._words[value]

    def _by_structure(self, value: Value) -> Word | None:
        match value:
            case Constant():
                assert isinstance(value.number, int)
                return _constant(value.number)
            case Read():
                return (*[self._places[place] for place in reversed(value.places)], FALSE)
            case Conditional():
                truth = self._word(value.condition)[0]
                return self._choose(truth, self._word(value.then), self._word(value.otherwise))
            case Lookup():
                if len(places_read([value])) <= limits.TABLE_QUBITS:
                    return None
                index = self._word(value.index)
                word = _ZERO if value.default is None else self._word(value.default)
                for key, item in value.items.items():
                    word = self._choose(self._equal(index, _constant(key)), self._word(item), word)
                return word
            case Apply():
                operands = [self._word(operand) for operand in value.operands]
                interval = self._ranges[value]
                if self._unknowns and interval and _explodes(value.operator, operands):
                    return self._unknowns.word(value.operator, operands, interval)
                return self._apply(value.operator, operands[0], operands[-1])
        assert_never(value)

    def _apply(self, operator: Operator, a: Word, b: Word) -> Word | None:
        diagrams = self._diagrams
        match operator:
            case "+":
                return self._add(a, b)
            case "-":
                return self._subtract(a, b)
            case "negate":
                return self._subtract(_ZERO, a)
            case "*":
                return self._multiply(a, b)
            case "^" if a == (TRUE,):
                return TRUE, b[0]
            case "^" if (exponent := _number(b)) is not None and exponent <= limits.PHASE_DEGREE:
                power = _constant(1)
                for _ in range(exponent):
                    power = self._multiply(power, a)
                return power
            case "div" | "mod" if b[-1] == FALSE:
                return self._divide(a, b)[operator == "mod"]
            case "==" | "/=":
                return self._equal(a, b) ^ (TRUE if operator == "/=" else FALSE), FALSE
            case "<" | ">" | "<=" | ">=":
                less = self._less(a, b) if operator in ("<", ">=") else self._less(b, a)
                return less if operator in ("<", ">") else negation(less), FALSE
            case "not":
                return self._equal(a, _ZERO), FALSE
            case "xor":
                return _bitwise(diagrams.add, a, b)
            case "band" | "&&":
                return _bitwise(diagrams.both, a, b)
            case "bor" | "||":
                return _bitwise(diagrams.either, a, b)
            case "min":
                return self._choose(self._less(a, b), a, b)
            case "max":
                return self._choose(self._less(a, b), b, a)
            case "abs":
                return self._magnitude(a)
            case "popcount":
                count = _ZERO
                for bit in self._magnitude(a):
                    count = self._add(count, (bit, FALSE))
                return count
            case "floor" | "ceil" | "round" | "real" | "conj":
                return a
        return None

    def _add(self, a: Word, b: Word, carry: Diagram = FALSE) -> Word:
        diagrams, size = self._diagrams, max(len(a), len(b)) + 1
        diagrams.budget.spend(size * SPARSE_STEP)
        bits = []
        for first, second in zip(_resized(a, size), _resized(b, size), strict=True):
            unlike = diagrams.add(first, second)
            bits.append(diagrams.add(unlike, carry))
            carry = diagrams.choose(unlike, carry, first)
        return _trimmed(tuple(bits))

    def _subtract(self, a: Word, b: Word) -> Word:
        return self._add(a, tuple(map(negation, b)), TRUE)

    def _multiply(self, a: Word, b: Word) -> Word:
        if _number(a) is not None:
            a, b = b, a
        total = _ZERO
        for shift, bit in enumerate(b):
            if bit != FALSE:
                row = (FALSE,) * shift + self._choose(bit, a, _ZERO)
                total = self._add(total, row) if shift < len(b) - 1 else self._subtract(total, row)
        return total

    def _divide(self, a: Word, b: Word) -> tuple[Word, Word]:
        """Long division, rounding down, by a divisor that is not negative."""
        if (divisor := _number(b)) and divisor.bit_count() == 1:
            shift = divisor.bit_length() - 1
            return a[shift:] or a[-1:], (*_resized(a, shift), FALSE)
        quotient = [a[-1]]
        rest = self._choose(a[-1], self._subtract(b, _constant(1)), _ZERO)
        for bit in reversed(a[:-1]):
            rest = (bit, *rest)
            less = self._subtract(rest, b)
            quotient.append(negation(less[-1]))
            rest = _trimmed(self._choose(less[-1], rest, less))
        return tuple(reversed(quotient)), rest

    def _magnitude(self, a: Word) -> Word:
        return a if a[-1] == FALSE else self._choose(a[-1], self._subtract(_ZERO, a), a)

    def _less(self, a: Word, b: Word) -> Diagram:
        return self._subtract(a, b)[-1]

    def _equal(self, a: Word, b: Word) -> Diagram:
        return self._diagrams.every([negation(bit) for bit in _bitwise(self._diagrams.add, a, b)])

    def _choose(self, truth: Diagram, then: Word, otherwise: Word) -> Word:
        self._diagrams.budget.spend((len(then) + len(otherwise)) * SPARSE_STEP // 4)
        return _bitwise(lambda a, b: self._diagrams.choose(truth, a, b), then, otherwise)

    def _by_table(self, value: Value) -> Word:
        free, numbers = self._table(value)
        words = [_constant(number if isinstance(number, int) else 0) for number in numbers]
        for truth in reversed(free):
            pairs = zip(words[1::2], words[::2], strict=True)
            words = [self._choose(truth, then, otherwise) for then, otherwise in pairs]
        return words[0]

    def _table(self, value: Value) -> tuple[list[Diagram], list[Number]]:
        """The truths on which a value depends, and its number for each case; 0 if undefined."""
        free = [place for place in places_read([value]) if not is_constant(self._places[place])]
        if len(free) > limits.TABLE_QUBITS:
            raise TooCostly("a value in it needs too large a table")
        cases = np.arange(1 << len(free))
        self._diagrams.budget.spend(len(nodes_of([value])) * (NUMPY_CALL + 50 * len(cases)))
        bits = {place: cases >> shift & 1 for shift, place in enumerate(reversed(free))}

        def read(places: tuple[int, ...]) -> Numbers:
            numbers = np.zeros(len(cases), np.int64 if len(places) <= 62 else object)
            for place in places:
                numbers = numbers << 1 | bits.get(place, int(self._places[place] == TRUE))
            return numbers

        numbers, defined = evaluate_where_defined(value, read)
        table = np.broadcast_to(np.where(defined, numbers, 0), cases.shape).tolist()
        return [self._places[place] for place in free], table


def _explodes(operator: Operator, operands: Sequence[Word]) -> bool:
    numbers = [_number(operand) for operand in operands]
    short = [
        len(word) <= _SHORT_FACTOR + 1 or (number or 0).bit_count() == 1
        for word, number in zip(operands, numbers, strict=True)
    ]
    if None not in numbers or operands[0] == (TRUE,):
        return False
    if operator in ("*", "div", "mod"):
        return not (any(short) if operator == "*" else short[1])
    return operator in ("^", "powmod", "invmod", "gcd")


def _fraction(number: Number) -> Fraction:
    if isinstance(number, complex):
        raise TooCostly("an angle in it passes through complex numbers")
    return Fraction(number)


def _combined(summands: Sequence[tuple[Fraction | int, Polynomial]]) -> Polynomial:
    total: Polynomial = {}
    for factor, polynomial in summands:
        for truth, coefficient in polynomial.items():
            total[truth] = total.get(truth, 0) + factor * coefficient
    return {truth: share for truth, share in total.items() if share and truth != FALSE}


def _constant(number: int) -> Word:
    return _trimmed(tuple([TRUE * (number >> at & 1) for at in range(number.bit_length() + 1)]))


def _number(word: Word) -> int | None:
    if not all(map(is_constant, word)):
        return None
    return sum([1 << at for at, bit in enumerate(word) if bit]) - (bool(word[-1]) << len(word))


def _resized(word: Word, size: int) -> Word:
    return word[:size] + word[-1:] * (size - len(word))


def _trimmed(word: Word) -> Word:
    size = len(word)
    while size > 1 and word[size - 2] == word[-1]:
        size -= 1
    return word[:size]


def _bitwise(combine: Callable[[Diagram, Diagram], Diagram], a: Word, b: Word) -> Word:
    pairs = zip_longest(a, b, fillvalue=(a if len(a) < len(b) else b)[-1])
    return tuple([combine(first, second) for first, second in pairs])
