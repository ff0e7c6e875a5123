"""Operators that have no circuit of their own, in terms of those that do."""

from math import gcd

from qmlrepl.core.intervals import Ranges
from qmlrepl.core.linear_forms import plus, times
from qmlrepl.core.values import Apply, Conditional, Constant, Lookup, Value
from qmlrepl.lower.arithmetic.modular import powers


def expansion(node: Apply, ranges: Ranges) -> Value | None:
    """An equal value in simpler operators, if the node needs one."""
    lows = [(ranges[operand] or (0, 0))[0] for operand in node.operands]
    highs = [(ranges[operand] or (0, 0))[1] for operand in node.operands]
    match node:
        case Apply("min" | "max", (left, right)):
            return Conditional(
                Apply("<" if node.operator == "min" else ">", (left, right)), left, right
            )
        case Apply("abs", (operand,)):
            return Conditional(_is_negative(operand), times(-1, operand), operand)
        case Apply("popcount", (operand,)) if lows[0] < 0:
            return Apply("popcount", (Apply("abs", (operand,)),))
        case Apply("^", (Constant(-1), exponent)):
            return plus(times(-2, Apply("mod", (exponent, Constant(2)))), 1)
        case Apply("^", (Constant(int(base)), exponent)):
            if base == 0:
                return Apply("==", (exponent, Constant(0)))
            return Lookup({k: Constant(base**k) for k in range(lows[1], highs[1] + 1)}, exponent)
        case Apply("^", (base, Constant(int(exponent)))):
            return base if lows[0] >= 0 and highs[0] <= 1 else _power(base, exponent, None)
        case Apply("powmod", (base, Constant(int(exponent)), modulus)):
            return _power(Apply("mod", (base, modulus)), exponent, modulus)
        case Apply("powmod", (Constant(int(base)), exponent, Constant(int(size)))):
            return None if gcd(base, size) == 1 else _chain(base, exponent, highs[1], size)
        case Apply("div" | "mod", (top, divisor)) if lows[1] < 1:
            return _by_positive_divisor(node, top, divisor)
    return None


def _is_negative(value: Value) -> Value:
    return Apply("<", (value, Constant(0)))


def _power(base: Value, exponent: int, modulus: Value | None) -> Value:
    """By repeated squaring. The exponent is positive."""

    def product(left: Value, right: Value) -> Value:
        result = Apply("*", (left, right))
        return result if modulus is None else Apply("mod", (result, modulus))

    result = base
    for digit in f"{exponent:b}"[1:]:
        result = product(result, result)
        result = product(result, base) if digit == "1" else result
    return result


def _chain(base: int, exponent: Value, most: int, modulus: int) -> Value:
    """A power whose factors have no inverses, so that each product needs a register."""
    result: Value = Constant(1)
    for shift, factor in enumerate(powers(base, most.bit_length(), modulus, signed=False)):
        bit = Apply("mod", (Apply("div", (exponent, Constant(1 << shift))), Constant(2)))
        result = Conditional(bit, Apply("mod", (times(factor, result), Constant(modulus))), result)
    return result


def _by_positive_divisor(node: Apply, top: Value, divisor: Value) -> Value:
    def signed(value: Value) -> Value:
        return Conditional(_is_negative(divisor), times(-1, value), value)

    size = Apply("max", (Apply("abs", (divisor,)), Constant(1)))
    result = Apply(node.operator, (signed(top), size))
    return result if node.operator == "div" else signed(result)


def of_natural_dividend(node: Apply, least: int) -> Value:
    """A division by a positive number, in terms of one whose dividend is not negative either."""
    top, divisor = node.operands
    if isinstance(divisor, Constant) and isinstance(divisor.number, int):
        quotient = least // divisor.number
        result = Apply(node.operator, (plus(top, -quotient * divisor.number), divisor))
        return plus(result, quotient) if node.operator == "div" else result
    negative = _is_negative(top)
    result = Apply(node.operator, (Apply("abs", (Apply("+", (top, negative)),)), divisor))
    mirror = Constant(-1) if node.operator == "div" else plus(divisor, -1)
    return Conditional(negative, Apply("-", (mirror, result)), result)
