"""Steps that change a register in place, and the search for those that make up a value.

A register is a tuple of places, the first most significant. A step's values read other places.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from typing import NamedTuple

from qmlrepl import limits
from qmlrepl.core.guards import conjuncts
from qmlrepl.core.linear_forms import (
    LinearForm,
    exponent_of_two,
    linear_form,
    trailing_zeros,
    value_of,
    whole_constant,
)
from qmlrepl.core.simplification import Simplifier
from qmlrepl.core.values import Apply, Conditional, Constant, Lookup, Read, Value

Register = tuple[int, ...]


class Xor(NamedTuple):
    register: Register
    amount: Value


class Affine(NamedTuple):
    """`x` becomes `factor * x + amount`, modulo the register's size. The factor is odd."""

    register: Register
    factor: int
    amount: Value


class Modular(NamedTuple):
    """An `x` below the modulus becomes `mod (factor^exponent * x + amount) modulus`."""

    register: Register
    factor: int
    exponent: Value
    amount: Value
    modulus: int


class Move(NamedTuple):
    """The register takes the bits of `source`, which has the same places in another order."""

    register: Register
    source: Register


class Choose(NamedTuple):
    condition: Value
    then: Sequence[Step]
    otherwise: Sequence[Step]


Step = Xor | Affine | Modular | Move | Choose


class InPlace(NamedTuple):
    """After the steps, the register holds the value."""

    register: Register
    steps: list[Step]


def find_steps(
    value: Value, width: int, places: Iterable[int], zeros: Sequence[int], simplifier: Simplifier
) -> InPlace | None:
    """Steps that turn `places`, and `zeros` that start at 0, into the value modulo 2^width."""
    own = sum({1 << place for place in places})
    if own.bit_count() + len(zeros) != width:
        return None
    return _Search(simplifier).peel(simplifier.simplified(value), own, tuple(zeros))


class _Search:
    """Takes a value apart from the outside in. `own` is the mask of the places to be changed."""

    def __init__(self, simplifier: Simplifier) -> None:
        self._simplifier = simplifier
        self._plain = simplifier.simplified
        self._places = simplifier.places
        self._budget = limits.ERASURE_STEPS

    def peel(self, value: Value, own: int, zeros: Register) -> InPlace | None:
        """The width is that of the own places and the zeros together."""
        self._budget -= 1
        if own & ~self._places[value] or self._budget < 0:
            return None
        if not own:
            return InPlace(zeros, [Xor(zeros, value)] if whole_constant(value) != 0 else [])
        width = own.bit_count() + len(zeros)
        match value:
            case Read():
                return self._read(value, own, zeros)
            case Apply("+" | "-" | "*" | "negate"):
                return self._sum(linear_form(value), own, zeros)
            case Apply("not", (operand,)):
                return self._narrow(Apply("xor", (operand, Constant(1))), 1, own, zeros)
            case Apply("==" | "/=", pair) if all(self._fits(side, 1) for side in pair):
                flipped = Apply("xor", (Apply("xor", pair), Constant(int(value.operator == "=="))))
                return self._narrow(flipped, 1, own, zeros)
            case Apply("xor" | "bor", pair):
                return self._bitwise(value, pair, own, zeros)
            case Apply("mod", (inner, Constant(int(modulus)) as size)):
                bits = exponent_of_two(size)
                found = None if bits is None else self._narrow(inner, min(bits, width), own, zeros)
                return found or self._modular(value, None, modulus, own, zeros)
            case Conditional():
                return self._conditional(value, own, zeros)
            case Lookup() if not self._places[value.index] & own:
                return self.peel(self._plain(_as_conditionals(value)), own, zeros)
        return None

    def _fits(self, value: Value, width: int) -> bool:
        return self._simplifier.within(value, 0, (1 << width) - 1)

    def _narrow(self, value: Value, width: int, own: int, zeros: Register) -> InPlace | None:
        """The value modulo 2^width, under leading zeros."""
        spare = own.bit_count() + len(zeros) - width
        found = self.peel(self._plain(value), own, zeros[spare:]) if spare <= len(zeros) else None
        return found and InPlace(zeros[:spare] + found.register, found.steps)

    def _read(self, value: Read, own: int, zeros: Register) -> InPlace | None:
        width = own.bit_count() + len(zeros)
        places = value.places[-width:]
        if own & ~sum({1 << place for place in places}):
            return None
        spare, left = iter(zeros), own
        register = [next(spare) for _ in range(width - len(places))]
        steps: list[Step] = []
        for place in places:
            if left >> place & 1:
                left ^= 1 << place
                register.append(place)
            else:
                register.append(next(spare))
                steps.append(Xor((register[-1],), Read((place,))))
        return InPlace(tuple(register), steps)

    def _bitwise(
        self, value: Apply, pair: Sequence[Value], own: int, zeros: Register
    ) -> InPlace | None:
        for inner, amount in (pair, pair[::-1]):
            shifts = linear_form(inner)
            lowest = gcd(*shifts.terms.values(), shifts.constant)
            is_whole = self._simplifier.ranges[inner] is not None
            if is_whole and lowest and self._fits(amount, trailing_zeros(lowest)):
                return self.peel(self._plain(Apply("+", (inner, amount))), own, zeros)
            if value.operator == "xor" and not self._places[amount] & own:
                found = self.peel(inner, own, zeros)
                return found and _then(found, Xor(found.register, amount))
        return None

    def _sum(self, form: LinearForm, own: int, zeros: Register) -> InPlace | None:
        width = own.bit_count() + len(zeros)
        if not all(self._simplifier.ranges[a] for a in form.terms if self._places[a] & own):
            return None
        mine = {
            atom: factor
            for atom, factor in form.terms.items()
            if self._places[atom] & own and factor % (1 << width)
        }
        shifts = sorted({trailing_zeros(factor) for factor in mine.values()} - {0})
        if shifts:
            return self._fields(form, shifts, own, zeros)
        if len(mine) != 1:
            return None
        [(atom, factor)] = mine.items()
        rest = {each: k for each, k in form.terms.items() if not self._places[each] & own}
        if isinstance(atom, Apply) and atom.operator == "*":
            return None
        found = self.peel(atom, own, zeros)
        amount = self._plain(value_of(LinearForm(rest, form.constant)))
        return found and _then(found, Affine(found.register, factor, amount))

    def _fields(
        self, form: LinearForm, shifts: Sequence[int], own: int, zeros: Register
    ) -> InPlace | None:
        """A sum `2^shift * high + low`, whose two fields use up different places."""
        width, shift = own.bit_count() + len(zeros), shifts[len(shifts) // 2]
        if not all(self._simplifier.ranges[atom] for atom in form.terms):
            return None
        size = 1 << shift
        low_terms = {atom: k for atom, k in form.terms.items() if k % size}
        high_terms = {atom: k >> shift for atom, k in form.terms.items() if not k % size}
        low = self._plain(value_of(LinearForm(low_terms, form.constant % size)))
        high = value_of(LinearForm(high_terms, form.constant >> shift))
        high = self._plain(Apply("+", (high, Apply("div", (low, Constant(size))))))
        # The field that is made first may read the other's places, but not the other way round.
        orders = [(low, high, shift), (high, low, width - shift)]
        overlap = own & self._places[low] & self._places[high]
        for last, first, last_width in orders if overlap else orders[:1]:
            last_own = own & self._places[last]
            spare = last_width - last_own.bit_count()
            if not 0 <= spare <= len(zeros):
                continue
            early = self.peel(first, own ^ last_own, zeros[spare:])
            late = early and self.peel(last, last_own, zeros[:spare])
            if early and late:
                top, bottom = (early, late) if last is low else (late, early)
                return InPlace(top.register + bottom.register, early.steps + late.steps)
        return None

    def _conditional(self, value: Conditional, own: int, zeros: Register) -> InPlace | None:
        if not self._places[value.condition] & own:
            then = self.peel(value.then, own, zeros)
            otherwise = then and self.peel(value.otherwise, own, zeros)
            if not (then and otherwise):
                return None
            if then.register != otherwise.register:
                then = _then(then, Move(otherwise.register, then.register))
            choice = Choose(value.condition, then.steps, otherwise.steps)
            return InPlace(otherwise.register, [choice])
        sides = ((True, value.then, value.otherwise), (False, value.otherwise, value.then))
        for truth, changed, unchanged in sides:
            parts = conjuncts(value.condition, truth)
            tests = [part for part in parts if self._places[part[0]] & own]
            modulus = _upper_limit(*tests[0], unchanged) if len(tests) == 1 else None
            if modulus is not None:
                for part, holds in parts:
                    if not self._places[part] & own:
                        pair = (changed, unchanged) if holds else (unchanged, changed)
                        changed = Conditional(part, *pair)
                return self._modular(self._plain(changed), unchanged, modulus, own, zeros)
        return None

    def _modular(
        self, value: Value, base: Value | None, modulus: int, own: int, zeros: Register
    ) -> InPlace | None:
        """A permutation of the numbers below the modulus: of `base`, or of one that is below it."""
        width = own.bit_count() + len(zeros)
        if base is None:
            match value:
                case Apply("mod", (inner, _)) if parts := self._multiple(inner, modulus, own):
                    base = parts[0]
                case _:
                    return None
            if not self._simplifier.within(base, 0, modulus - 1):
                return None
        if not (self._fits(base, width) and 0 < modulus <= 1 << width):
            return None
        found = self.peel(base, own, zeros)
        steps = found and self._residue(value, base, modulus, found.register, own)
        return None if found is None or steps is None else _then(found, *steps)

    def _residue(
        self, value: Value, base: Value, modulus: int, register: Register, own: int
    ) -> list[Step] | None:
        self._budget -= 1
        match value:
            case _ if value in (base, self._plain(Apply("mod", (base, Constant(modulus))))):
                return []
            case _ if self._budget < 0:
                return None
            case Conditional(condition) if not self._places[condition] & own:
                then = self._residue(value.then, base, modulus, register, own)
                otherwise = self._residue(value.otherwise, base, modulus, register, own)
                if then is not None and otherwise is not None:
                    return [Choose(condition, then, otherwise)]
            case Apply("mod", (inner, Constant(size))) if size == modulus:
                if parts := self._multiple(inner, modulus, own, base):
                    inner, factor, exponent, amount = parts
                    steps = self._residue(inner, base, modulus, register, own)
                    if steps is not None:
                        return [*steps, Modular(register, factor, exponent, amount, modulus)]
        return None

    def _multiple(
        self, value: Value, modulus: int, own: int, base: Value | None = None
    ) -> tuple[Value, int, Value, Value] | None:
        """`x`, `factor`, `exponent` and `amount` of a `factor^exponent * x + amount`."""
        form = linear_form(value)
        if base is not None:
            form = _in_terms_of(base, form)
        mine = [atom for atom in form.terms if self._places[atom] & own]
        if len(mine) != 1 or modulus < 1:
            return None
        [inner] = mine
        rest = {atom: k for atom, k in form.terms.items() if atom is not inner}
        factor, exponent = form.terms[inner] % modulus, self._plain(Constant(1))
        if factor == 1 and isinstance(inner, Apply) and inner.operator == "*":
            for power, other in (inner.operands, inner.operands[::-1]):
                match power:
                    case Apply("powmod", (Constant(int(number)), times, Constant(size))):
                        if size == modulus and not self._places[times] & own:
                            inner, factor, exponent = other, number % modulus, times
        amount = self._plain(value_of(LinearForm(rest, form.constant)))
        return (inner, factor, exponent, amount) if gcd(factor, modulus) == 1 else None


def _then(found: InPlace, *steps: Step) -> InPlace:
    return InPlace(found.register, [*found.steps, *steps])


def _in_terms_of(base: Value, form: LinearForm) -> LinearForm:
    """The form with a multiple of `base`, which may be a sum, gathered into one term."""
    terms, constant = linear_form(base)
    factors = {divmod(form.terms.get(atom, 0), k) for atom, k in terms.items()}
    match list(factors):
        case [(factor, 0)] if factor:
            rest = {atom: k for atom, k in form.terms.items() if atom not in terms}
            return LinearForm({base: factor} | rest, form.constant - factor * constant)
    return form


def _as_conditionals(lookup: Lookup) -> Value:
    items = list(lookup.items.items())
    result = items.pop()[1] if lookup.default is None else lookup.default
    for key, item in reversed(items):
        result = Conditional(Apply("==", (lookup.index, Constant(key))), item, result)
    return result


def _upper_limit(test: Value, truth: bool, base: Value) -> int | None:
    """The N of a test that has this truth value just where `base < N`."""
    match test:
        case Apply(relation, (left, Constant(int(number)))) if left is base:
            offsets = {"<": 0, "<=": 1} if truth else {">=": 0, ">": 1}
        case Apply(relation, (Constant(int(number)), right)) if right is base:
            offsets = {">": 0, ">=": 1} if truth else {"<=": 0, "<": 1}
        case _:
            return None
    return number + offsets[relation] if relation in offsets else None
