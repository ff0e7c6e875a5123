"""QML terms that carry their own text and their own meaning. Nothing here comes from qmlrepl.

A term runs on basis values of its variables, each a string of bits. It gives amplitudes by
(output bits, measured bits), and each string of measured bits names one Kraus operator.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

# A type is Q1, Q2 or a pair of types.
Q1, Q2 = "Q1", "Q2"

MOST_AMPLITUDES = 2048


class TooManyOutcomes(Exception):
    """A term measures so often that its outcomes cannot be listed."""


def width_of(type):
    return {Q1: 0, Q2: 1}[type] if isinstance(type, str) else sum(map(width_of, type))


def product(types):
    if len(types) < 2:
        return types[0] if types else Q1
    return types[0], product(types[1:])


def type_text(type):
    return type if isinstance(type, str) else f"({type_text(type[0])} * {type_text(type[1])})"


class Variable(NamedTuple):
    name: str
    type: object

    @property
    def width(self):
        return width_of(self.type)


class Term(NamedTuple):
    text: str
    """Always an atom, so that it can stand anywhere."""
    type: object
    run: Callable
    strict: bool = True
    weight: str = "exact"
    """For a sum: "loose" if factors were left out of it, "outside" if one stands outside it."""

    @property
    def width(self):
        return width_of(self.type)


class Function(NamedTuple):
    name: str
    parameters: tuple
    """The type of each."""
    result: object
    apply: Callable
    strict: bool = True

    @property
    def inputs(self):
        return sum(map(width_of, self.parameters))

    @property
    def outputs(self):
        return width_of(self.result)


def total(variables):
    return sum(variable.width for variable in variables)


def bit_strings(width):
    return ["".join(bits) for bits in itertools.product("01", repeat=width)]


def share_out(variables, bits):
    values = {}
    for variable in variables:
        values[variable.name], bits = bits[: variable.width], bits[variable.width :]
    return values


def then(state, step):
    result = defaultdict(complex)
    for (bits, seen), amplitude in state.items():
        for (output, more), factor in step(bits).items():
            result[output, seen + more] += amplitude * factor
        if len(result) > MOST_AMPLITUDES:
            raise TooManyOutcomes
    return result


def use(variable):
    return Term(variable.name, variable.type, lambda values: {(values[variable.name], ""): 1})


def constant(text, bits):
    return Term(text, product([Q2] * len(bits)), lambda values: {(bits, ""): 1})


def tuple_of(parts):
    def run(values):
        state = {("", ""): 1}
        for part in parts:
            entries = part.run(values).items()
            state = then(state, lambda bits, e=entries: {(bits + b, s): a for (b, s), a in e})
        return state

    if len(parts) == 1:
        return parts[0]
    text = f"({', '.join(part.text for part in parts)})"
    return Term(text, product([part.type for part in parts]), run, all_strict(*parts))


def let(pattern, variables, value, body):
    def run(values):
        return then(value.run(values), lambda bits: body.run(values | share_out(variables, bits)))

    rest = f"; {body.text[5:]}" if body.text.startswith("(let ") else f" in {body.text})"
    return Term(f"(let {pattern} = {value.text}{rest}", body.type, run, all_strict(value, body))


def call(function, arguments):
    whole = tuple_of(arguments)
    text = f"({' '.join([function.name, *[argument.text for argument in arguments]])})"
    strict = all_strict(function, whole)
    return Term(text, function.result, lambda v: then(whole.run(v), function.apply), strict)


def conditional(keyword, condition, yes, no):
    measures = keyword == "if"

    def run(values):
        def branch(bit):
            state = (yes if bit == "1" else no).run(values)
            return {(bits, bit * measures + seen): a for (bits, seen), a in state.items()}

        return then(condition.run(values), branch)

    text = f"({keyword} {condition.text} then {yes.text} else {no.text})"
    return Term(text, yes.type, run, not measures)


def weakened(term, variables, text):
    def run(values):
        lost = "".join(values[variable.name] for variable in variables)
        return {(bits, lost + seen): a for (bits, seen), a in term.run(values).items()}

    return Term(text, term.type, run, False)


def superposition(text, amplitudes, summands, weight="exact"):
    def run(values):
        weights = {(index, ""): amplitude for index, amplitude in enumerate(amplitudes)}
        return then(weights, lambda index: summands[index].run(values))

    return Term(text, summands[0].type, run, True, weight)


def function_of(name, parameters, result, variables, body):
    table = {}

    def apply(bits):
        if bits not in table:
            table[bits] = body.run(share_out(variables, bits))
        return table[bits]

    return Function(name, tuple(parameters), result, apply, body.strict)


def from_matrix(name, parameters, result, matrix):
    rows = bit_strings(width_of(result))

    def apply(bits):
        column = matrix[:, int("0" + bits, 2)]
        return {(row, ""): complex(a) for row, a in zip(rows, column, strict=True) if a}

    return Function(name, tuple(parameters), result, apply)


def adjoint(function):
    [matrix] = kraus(function)
    name, parameters = f"Adjoint{{{function.name}}}", function.parameters
    return from_matrix(name, parameters, product(parameters), matrix.conj().T)


def kraus(function):
    operators = defaultdict(lambda: np.zeros((2**function.outputs, 2**function.inputs), complex))
    for column, bits in enumerate(bit_strings(function.inputs)):
        for (output, seen), amplitude in function.apply(bits).items():
            operators[seen][int("0" + output, 2), column] = amplitude
    return np.array(list(operators.values()))


def channel(operators):
    _, rows, columns = operators.shape
    flat = operators.reshape(len(operators), -1)
    choi = (flat.T @ flat.conj()).reshape(rows, columns, rows, columns)
    return choi.transpose(0, 2, 1, 3).reshape(rows**2, columns**2)


def all_strict(*parts):
    return all(part.strict for part in parts)
