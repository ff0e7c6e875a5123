"""Values as bits on wires. Negative numbers are in two's complement."""

from collections.abc import Sequence
from typing import assert_never

from qmlrepl.core.guards import conjuncts
from qmlrepl.core.intervals import Interval, signed_width
from qmlrepl.core.linear_forms import (
    LinearForm,
    exponent_of_two,
    linear_form,
    times,
    trailing_zeros,
    value_of,
    whole_constant,
)
from qmlrepl.core.simplification import Simplifier
from qmlrepl.core.values import Apply, Conditional, Constant, Lookup, Read, Value
from qmlrepl.lower.arithmetic import modular
from qmlrepl.lower.arithmetic.adders import Accumulator, divide
from qmlrepl.lower.arithmetic.derived_operators import expansion, of_natural_dividend
from qmlrepl.lower.arithmetic.long_multiplication import (
    Row,
    add_rows,
    multiple_rows,
    packed,
    product_rows,
)
from qmlrepl.lower.arithmetic.lookup_tables import xor_table
from qmlrepl.lower.arithmetic.recipes import (
    Columns,
    Recipe,
    Writer,
    carry_of,
    columns_of,
    equality,
    negation,
    on_wires,
    widened,
    write_columns,
)
from qmlrepl.lower.arithmetic.tape import (
    ONE,
    ZERO,
    Bit,
    Tape,
    Word,
    complement,
    constant_word,
    padded,
    too_many_gates,
)


class Words:
    """Computes values onto scratch wires, for the length of one `Tape.computing`.

    The values come from `totals.computable`. Each node is computed once, only as wide as its range
    and its users need, and stays until all are uncomputed together.
    """

    def __init__(self, tape: Tape, places: Sequence[Bit], simplifier: Simplifier) -> None:
        self._tape = tape
        self._places = places
        self._simplifier = simplifier
        self.plain = simplifier.simplified
        self._known: dict[Value, Word] = {}

    def range(self, value: Value) -> Interval:
        found = self._simplifier.ranges[value]
        if found is None:
            raise too_many_gates()
        return found

    def width(self, value: Value) -> int:
        """The bits that hold all of a value, with a sign if it can be negative."""
        found = self.range(value)
        return signed_width(found) + (found[0] < 0)

    def whole(self, value: Value) -> Word:
        return self.word(value, self.width(value))

    def bit(self, value: Value) -> Bit:
        return self.word(value, 1)[0]

    def word(self, value: Value, width: int) -> Word:
        """The value modulo 2^width."""
        value = self.plain(value)
        found = self._simplifier.ranges[value]
        natural = self.width(value) if found else width
        word = self._known.get(value, ())
        if not self._has(value, width):
            # Doubling keeps a value that is asked for bit by bit from being computed for each.
            wanted = min(max(width, 2 * len(word)), natural)
            word = self._known[value] = on_wires(self._tape, self.recipe(value, wanted), wanted)
        return padded(word, width, word[-1] if word and found and found[0] < 0 else ZERO)

    def _has(self, value: Value, width: int) -> bool:
        """Whether the last `width` bits of a value are on wires already."""
        if self._simplifier.ranges[value]:
            width = min(width, self.width(value))
        return len(self._known.get(value, ())) >= width

    def recipe(self, value: Value, width: int) -> Recipe:
        """Compute the operands of a value, and tell how its last `width` bits follow from them."""
        value = self.plain(value)
        if len(self._known.get(value, ())) >= width:
            return columns_of(self._known.get(value, ())[:width])
        match value:
            case Constant():
                return columns_of(constant_word(whole_constant(value) or 0, width))
            case Read():
                return columns_of(padded([self._places[p] for p in value.places[::-1]], width))
            case Conditional():
                holds = self.bit(value.condition)
                sides = self.word(value.then, width), self.word(value.otherwise, width)
                return [
                    [(a,)] if a == b else [(holds, a), (holds ^ 1, b)]
                    for a, b in zip(*sides, strict=True)
                ]
            case Lookup():
                return self._lookup(value, width)
            case Apply():
                simpler = expansion(value, self._simplifier.ranges)
                if simpler is not None:
                    return self.recipe(simpler, width)
                return self._operation(value, width)
        assert_never(value)

    def _operation(self, node: Apply, width: int) -> Recipe:
        first, last = node.operands[0], node.operands[-1]
        match node.operator:
            case "+" | "-" | "*" | "negate" | "popcount":
                return self._sum(node, width)
            case "xor":
                words = [self.word(operand, width) for operand in self._xor_operands(node)]
                return [[(bit,) for bit in column] for column in zip(*words, strict=True)]
            case "band" | "bor":
                pairs = zip(self.word(first, width), self.word(last, width), strict=True)
                if node.operator == "band":
                    return [[pair] for pair in pairs]
                return [[(a ^ 1, b ^ 1), ()] for a, b in pairs]
            case "div" | "mod":
                return self._division(node, width)
            case "powmod":
                return self._power(node, width)
        return widened(self._truth(node), width)

    def _xor_operands(self, node: Value) -> list[Value]:
        operands, pending, seen = [], [node], set()
        while pending:
            value = pending.pop()
            if isinstance(value, Apply) and value.operator == "xor" and value not in seen:
                seen.add(value)
                pending += value.operands
            else:
                operands.append(value)
        return operands

    def _truth(self, node: Apply) -> Recipe:
        left, right = node.operands[0], node.operands[-1]
        match node.operator:
            case "not":
                return negation(self._tape, self.recipe(left, 1))
            case "&&":
                return [[self.factors(node)]]
            case "||":
                return [[self.factors(node, False), ()]]
            case "==" | "/=":
                width = (
                    max(self.range(left)[1], self.range(right)[1])
                    - min(self.range(left)[0], self.range(right)[0])
                ).bit_length()
                equal = equality(self._tape, self.word(left, width), self.word(right, width))
                return equal if node.operator == "==" else negation(self._tape, equal)
            case ">=" | "<":
                holds = self._not_negative(Apply("-", (left, right)))
            case "<=" | ">":
                holds = self._not_negative(Apply("-", (right, left)))
            case _:
                raise ValueError(f"{node.operator} has no circuit")
        return holds if "=" in node.operator else negation(self._tape, holds)

    def factors(self, value: Value, truth: bool = True) -> tuple[Bit, ...]:
        """Bits that all hold just where a truth value is as given."""
        bits: list[Bit] = []
        for part, holds in conjuncts(value, truth):
            match part:
                case Apply("==" | "/=", (Constant(), _) | (_, Constant())) if (
                    part.operator == "=="
                ) == holds:
                    match self._truth(Apply("==", part.operands)):
                        case [[product]]:
                            bits += product
                            continue
            bits.append(self.bit(part) ^ (not holds))
        return tuple(bits)

    def _not_negative(self, difference: Value) -> Recipe:
        """Compare what is added in a sum with what is subtracted."""
        terms, constant = linear_form(self.plain(difference))
        added = {atom: k for atom, k in terms.items() if k > 0}
        taken = {atom: -k for atom, k in terms.items() if k < 0}
        carry = ONE
        if constant == -1 and added and taken:
            constant, carry = 0, ZERO
        on_left = not added or (constant > 0 and bool(taken))
        sides = [
            self.plain(value_of(LinearForm(added, constant if on_left else 0))),
            self.plain(value_of(LinearForm(taken, 0 if on_left else -constant))),
        ]
        width = max(signed_width(self.range(side)) for side in sides)
        if all(self.range(side)[0] >= 0 for side in sides):
            words = [self.word(side, width) for side in sides]
        else:
            # With its sign bit negated, a signed number is in the order of an unsigned one.
            signed = [self.word(side, width + 1) for side in sides]
            words = [[*word[:-1], word[-1] ^ 1] for word in signed]
        return carry_of(self._tape, words[0], complement(words[1]), carry)

    def rows(self, value: Value, width: int) -> list[Row]:
        """Rows that add up to the value, modulo 2^width."""
        terms, constant = linear_form(self.plain(value))
        rows = []
        for atom, factor in terms.items():
            if factor % (1 << width):
                rows += self._term_rows(atom, factor, width)
        taken = next((row for row in rows if row.negative and row.control == ONE), None)
        if taken and (constant + 1) % (1 << width) == 0:
            # −w − 1 is the complement of w.
            rows[rows.index(taken)], constant = Row(complement(taken.word)), 0
        rows = packed([*rows, Row(constant_word(constant, width))])
        return sorted(rows, key=lambda row: row.control == ONE and max(row.word) <= ONE)

    def _term_rows(self, atom: Value, factor: int, width: int) -> list[Row]:
        shift = trailing_zeros(factor)
        odd, needed = factor >> shift, width - shift
        match atom:
            case _ if self._has(atom, needed):
                pass
            case Apply("*", (left, right)):
                first, second = self.word(times(abs(odd), left), needed), self.word(right, needed)
                return product_rows(first, second, shift, odd < 0, width)
            case Apply("popcount", (operand,)) if abs(odd) == 1 and self.range(operand)[0] >= 0:
                bits = self.whole(operand)
                return [row for bit in bits for row in multiple_rows([bit], factor, width)]
            case Conditional(_, other, Constant(0)) | Conditional(_, Constant(0), other):
                holds = self.bit(atom.condition) ^ (other is atom.otherwise)
                rows = multiple_rows(self.word(other, needed), factor, width)
                return [row._replace(control=holds) for row in rows]
        return multiple_rows(self.word(atom, needed), factor, width)

    def _sum(self, value: Value, width: int) -> Recipe:
        rows, tape = self.rows(value, width), self._tape
        if width == 1 or not rows or (len(rows) == 1 and not rows[0].negative):
            return [[(row.word[index], row.control) for row in rows] for index in range(width)]
        return Writer(
            lambda register, control: add_rows(tape, Accumulator(tape, register, 0), rows, control),
            needs_zeros=True,
        )

    def _division(self, node: Apply, width: int) -> Recipe:
        top, divisor = node.operands
        shift, (least, most) = exponent_of_two(divisor), self.range(divisor)
        if shift is not None and node.operator == "div":
            return columns_of(self.word(top, width + shift)[shift:])
        if shift is not None:
            return widened(self.recipe(top, min(width, shift)), width, min(width, shift))
        if node.operator == "mod" and least == most:
            return columns_of(padded(self._residue(top, least), width))
        if self.range(top)[0] < 0:
            return self.recipe(of_natural_dividend(node, self.range(top)[0]), width)
        size = most.bit_length()
        length = size + (self.range(top)[1] // least).bit_length()
        rows, by = self.rows(top, self.width(top)), self.whole(divisor)
        register = self._tape.take(length)
        add_rows(self._tape, Accumulator(self._tape, register[: self.width(top)], 0), rows, ONE)
        divide(self._tape, register, by, size)
        for operator, word in (("mod", register[:size]), ("div", register[size:])):
            result = self.plain(Apply("mod" if operator == "mod" else "div", node.operands))
            self._known.setdefault(result, padded(word, self.width(result)))
        return columns_of(
            padded(register[:size] if node.operator == "mod" else register[size:], width)
        )

    def _residue(self, value: Value, modulus: int) -> Word:
        """The value modulo a constant: multiples come from tables, and the rest is summed."""
        terms, constant = linear_form(value)
        plain = {a: 1 for a, k in terms.items() if k % modulus == 1 and self.range(a)[0] >= 0}
        bits: list[Bit] = []
        weights: list[int] = []
        for atom, factor in terms.items():
            if atom not in plain and factor % modulus:
                word = self.whole(atom)
                bits += word
                weights += [factor << shift for shift in range(len(word))]
                weights[-1] *= -1 if self.range(atom)[0] < 0 else 1
        summed = self.plain(value_of(LinearForm(plain, constant % modulus)))
        tables = modular.windows(bits, weights, modulus)
        most, size = self.range(summed)[1], modular.residue_width(modulus)
        rows = self.rows(summed, most.bit_length())
        quotient = (most + sum([table.most for table in tables])) // modulus
        register = self._tape.take(size + quotient.bit_length())
        add_rows(self._tape, Accumulator(self._tape, register[: most.bit_length()], 0), rows, ONE)
        total = Accumulator(self._tape, register, most)
        for index, entries in tables:
            total.add_entry(index, entries)
        modular.reduce(self._tape, register, modulus)
        return register[:size]

    def _power(self, node: Apply, width: int) -> Recipe:
        base, modulus = [whole_constant(operand) or 0 for operand in node.operands[::2]]
        bits, factors = self.exponent(base, node.operands[1], modulus)
        size = modular.residue_width(modulus)

        def write(register: Word, control: Bit) -> None:
            modular.write_product(self._tape, register, bits, factors, modulus, control)

        writer = Writer(write, needs_zeros=True)
        if width >= size:
            return widened(writer, width, size)
        return columns_of(on_wires(self._tape, writer, size)[:width])

    def exponent(self, base: int, value: Value, modulus: int) -> tuple[Word, list[int]]:
        """The bits of an exponent, and what each multiplies by."""
        bits = self.whole(value)
        return bits, modular.powers(base, len(bits), modulus, self.range(value)[0] < 0)

    def _lookup(self, node: Lookup, width: int) -> Recipe:
        index, (low, high) = self.whole(node.index), self.range(node.index)
        default = node.default or self.plain(Constant(0))
        otherwise = self.word(default, width)
        offset = whole_constant(default)
        entries: dict[int, int] = {}
        choices: list[tuple[Word, Columns]] = []
        for key, item in node.items.items():
            number = whole_constant(item)
            if not low <= key <= high:
                continue
            if number is not None and offset is not None:
                entries[key % (1 << len(index))] = number ^ offset
            else:
                matches = [bit ^ (~key >> shift & 1) for shift, bit in enumerate(index)]
                pairs = zip(self.word(item, width), otherwise, strict=True)
                choices.append((matches, [[(a,), (b,)] for a, b in pairs]))

        def write(register: Word, control: Bit) -> None:
            tape = self._tape
            write_columns(tape, register, columns_of(otherwise), control)
            xor_table(tape, register, index, entries, control)
            for matches, columns in choices:
                with tape.computing(tape.conjunction, (control, *matches)) as chosen:
                    write_columns(tape, register, columns, chosen)

        return Writer(write, needs_zeros=False)
