"""What can be told of a value without trying its inputs: its range, and if it has a circuit."""

from collections.abc import Iterable, Mapping, Sequence
from typing import assert_never

from qmlrepl import limits
from qmlrepl.core.linear_forms import whole_constant
from qmlrepl.core.numbers import TRUTH_OPERATORS, Operator
from qmlrepl.core.values import (
    Apply,
    Conditional,
    Constant,
    Lookup,
    Read,
    Value,
    nodes_of,
    operands_of,
)

Interval = tuple[int, int]
"""The least and the greatest value."""

Ranges = Mapping[Value, Interval | None]


def bounds(value: Value) -> Interval | None:
    """A range that holds the value wherever it is defined; None unless it is surely whole."""
    return ranges_of([value])[value]


def ranges_of(roots: Iterable[Value]) -> dict[Value, Interval | None]:
    ranges: dict[Value, Interval | None] = {}
    for node in nodes_of(roots):
        ranges[node] = range_of(node, ranges)
    return ranges


def range_of(node: Value, ranges: Ranges) -> Interval | None:
    """One node's range, from those of its operands."""
    match node:
        case Constant():
            return (node.number, node.number) if isinstance(node.number, int) else None
        case Read():
            return 0, (1 << len(node.places)) - 1
        case Conditional():
            return _hull([ranges[node.then], ranges[node.otherwise]])
        case Lookup():
            return _hull([ranges[item] for item in operands_of(node)[1:]])
        case Apply():
            known = [found for operand in node.operands if (found := ranges[operand])]
            if len(known) < len(node.operands):
                return (0, 1) if node.operator in TRUTH_OPERATORS else None
            result = _applied(node.operator, known)
            if result and node.operator == "*" and node.operands[0] is node.operands[1]:
                result = max(result[0], 0), result[1]
            fits = result and _magnitude(result).bit_length() <= limits.WHOLE_NUMBER_BITS
            return result if fits else None
    assert_never(node)


def _hull(intervals: Sequence[Interval | None]) -> Interval | None:
    known = [interval for interval in intervals if interval]
    if len(known) < len(intervals):
        return None
    return min([low for low, _ in known], default=0), max([high for _, high in known], default=0)


def _around(numbers: Sequence[int]) -> Interval:
    return min(numbers, default=0), max(numbers, default=0)


def _magnitude(interval: Interval) -> int:
    return max(-interval[0], interval[1])


def signed_width(interval: Interval) -> int:
    """The bits that the range takes in two's complement, without the sign."""
    return max((~end if end < 0 else end).bit_length() for end in interval)


def _applied(operator: Operator, operands: Sequence[Interval]) -> Interval | None:
    (a, b), (c, d) = operands[0], operands[-1]
    match operator:
        case "+":
            return a + c, b + d
        case "-":
            return a - d, b - c
        case "negate":
            return -b, -a
        case "*":
            return _around([a * c, a * d, b * c, b * d])
        case "^":
            return _power(operands[0], operands[1])
        case "div":
            divisors = [k for k in (c, d, -1, 1) if k and c <= k <= d]
            return _around([end // divisor for end in (a, b) for divisor in divisors])
        case "mod" if c == d != 0 and a // c == b // c:
            return a % c, b % c
        case "mod" if a >= 0 and c >= 0:
            return 0, min(b, max(d - 1, 0))
        case "powmod" if a == b and c == d > 1 and a % c == 1:
            return 1, 1
        case "mod" | "powmod" | "invmod":
            return min(c + 1, 0), max(d - 1, 0)
        case "min":
            return min(a, c), min(b, d)
        case "max":
            return max(a, c), max(b, d)
        case "abs":
            return max(a, -b, 0), max(-a, b)
        case "gcd":
            return int(a > 0 or c > 0), max(-a, b, -c, d)
        case "popcount":
            return int(a > 0), max(-a, b).bit_length()
        case "band" if a >= 0 or c >= 0:
            return 0, min([high for low, high in operands if low >= 0])
        case "xor" | "band" | "bor":
            top = 1 << max(signed_width(operand) for operand in operands)
            least = max(a, c) if operator == "bor" else 0
            return -top if min(a, c) < 0 else least, top - 1
        case "floor" | "ceil" | "round" | "real" | "conj":
            return a, b
        case _ if operator in TRUTH_OPERATORS:
            return _truth(operator, operands[0], operands[-1])
    return None


def _power(base: Interval, exponent: Interval) -> Interval | None:
    if base == (-1, -1) or base == (1, 1):
        return base[0], 1
    least, most = exponent
    if least < 0 or (_magnitude(base).bit_length() - 1) * most > limits.WHOLE_NUMBER_BITS:
        return None
    bases = [k for k in (*base, 0) if base[0] <= k <= base[1]]
    exponents = {least, min(least + 1, most), max(most - 1, least), most}
    return _around([number**power for number in bases for power in exponents])


def _truth(operator: Operator, left: Interval, right: Interval) -> Interval:
    (a, b), (c, d) = left, right
    always, ever = {
        "<": (b < c, a < d),
        "<=": (b <= c, a <= d),
        ">": (a > d, b > c),
        ">=": (a >= d, b >= c),
        "==": (a == b == c == d, a <= d and c <= b),
        "/=": (b < c or d < a, not a == b == c == d),
        "&&": (a > 0 and c > 0, b > 0 and d > 0),
        "||": (a > 0 or c > 0, b > 0 or d > 0),
        "not": (b == 0, a == 0),
    }[operator]
    return int(always), int(ever)


def is_computable(value: Value) -> bool:
    """Whether it has a circuit of polynomial size; if it is not whole, as the angle of a phase."""
    ranges = ranges_of([value])
    return all(has_circuit(node, ranges) or is_polynomial(node, ranges) for node in ranges)


def has_circuit(node: Value, ranges: Ranges) -> bool:
    """Whether the node is whole, and needs no table of the qubits behind its operands."""
    if ranges[node] is None or not all(ranges[operand] for operand in operands_of(node)):
        return False
    match node:
        case Apply("gcd" | "invmod"):
            return False
        case Apply("^", (base, exponent)):
            return isinstance(base, Constant) or isinstance(exponent, Constant)
        case Apply("powmod", (base, exponent, Constant(int(modulus)))) if modulus > 0:
            return isinstance(base, Constant) or (whole_constant(exponent) or 0) > 0
        case Apply("powmod"):
            return False
    return True


def is_polynomial(node: Value, ranges: Ranges) -> bool:
    """Whether the node is real, and a polynomial in its operands or a choice among them."""
    match node:
        case Constant():
            return not isinstance(node.number, complex)
        case Apply("+" | "-" | "*" | "negate") | Conditional():
            return ranges[node] is None
        case Apply("/", (_, Constant(divisor))):
            return divisor != 0
        case Apply("^", (_, Constant(int(exponent)))):
            return ranges[node] is None and 0 <= exponent <= limits.PHASE_DEGREE
        case Lookup():
            return ranges[node.index] is not None
    return False
