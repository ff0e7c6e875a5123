"""The built-in names. A definition or variable of the same name hides one."""

from typing import NamedTuple


class BuiltIn(NamedTuple):
    usage: str
    """The name with its parameters, one word each."""
    description: str

    @property
    def arity(self) -> int:
        return self.usage.count(" ")


_TABLE = {
    "i": "The imaginary unit.",
    "pi": "The number π.",
    "π": "The number π.",
    "hF": "The number 1/√2.",
    "true": "The truth value that counts as 1.",
    "false": "The truth value that counts as 0.",
    "not b": "The opposite truth value.",
    "div a b": "a / b, rounded down.",
    "mod a b": "The remainder of div a b. It has the sign of b.",
    "gcd a b": "The greatest common divisor of two whole numbers.",
    "powmod a k N": "a^k modulo N.",
    "invmod a N": "The inverse of a modulo N.",
    "xor a b": "The bitwise exclusive or of two whole numbers.",
    "band a b": "The bitwise and of two whole numbers.",
    "bor a b": "The bitwise or of two whole numbers.",
    "popcount a": "How many binary digits of a whole number are 1.",
    "min a b": "The smaller of two numbers.",
    "max a b": "The larger of two numbers.",
    "abs x": "The magnitude of a number.",
    "floor x": "A number rounded down.",
    "ceil x": "A number rounded up.",
    "round x": "The nearest whole number. A half goes to the even one.",
    "sqrt x": "The square root.",
    "exp x": "e to the power x.",
    "log x": "The natural logarithm.",
    "log2 x": "The logarithm to base 2.",
    "cos x": "The cosine of an angle in radians.",
    "sin x": "The sine of an angle in radians.",
    "tan x": "The tangent of an angle in radians.",
    "acos x": "The inverse of cos.",
    "asin x": "The inverse of sin.",
    "atan x": "The inverse of tan.",
    "arg z": "The angle of a complex number, between −π and π.",
    "conj z": "The complex conjugate.",
    "real z": "The real part.",
    "imag z": "The imaginary part.",
    "length xs": "The number of items in a list.",
    "sum xs": "The total of some numbers, or the superposition of some terms.",
    "product xs": "The product of a list of numbers.",
    "all xs": "Whether every item of a list is true.",
    "any xs": "Whether some item of a list is true.",
    "reverse xs": "A list in the opposite order.",
    "zip xs ys": "The pairs of two lists' items, as far as the shorter list goes.",
    "ket{n} e": "The basis state of the whole number e, modulo 2ⁿ, in n qubits.",
    "measure t": "Measures every qubit of t. Bound by let, the outcome is a value.",
    "Adjoint{F}": "The inverse of a strict F with as many output as input qubits.",
    "Matrix{rows}": "The isometry with this matrix, given as a list of rows.",
    "Prepare{amplitudes}": "The state with this list of amplitudes, scaled to norm 1.",
}

BUILT_INS = {
    usage.replace("{", " ").split()[0]: BuiltIn(usage, description)
    for usage, description in _TABLE.items()
}
