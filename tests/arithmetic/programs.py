"""Random programs that read qubits, as text and as Python functions on basis states.

A function takes a number for each variable, and gives a list of amplitudes with their results.
"""

import cmath
from math import cos, pi, sin, sqrt
from typing import NamedTuple

import numpy as np

from tests.arithmetic.expressions import (
    inputs,
    joined,
    meaning,
    mutated,
    random_bijection,
    random_number,
    random_truth,
    text_of,
)


class Term(NamedTuple):
    text: str
    results: object


class Program(NamedTuple):
    source: str
    matrix: np.ndarray


def ket(tree, width):
    text = f"(ket{{{width}}} {text_of(tree)})"
    return Term(text, lambda numbers: [(1, meaning(tree, numbers) % (1 << width))])


def chosen(condition, then, otherwise):
    return Term(
        f"(ifo {text_of(condition)} then {then.text} else {otherwise.text})",
        lambda numbers: (then if meaning(condition, numbers) else otherwise).results(numbers),
    )


def scaled(text, factor, term):
    return Term(
        f"({text} * {term.text})",
        lambda numbers: [(factor(numbers) * a, result) for a, result in term.results(numbers)],
    )


def rebound(name, value, body):
    def results(numbers):
        return [
            (a * b, result)
            for a, number in value.results(numbers)
            for b, result in body.results(numbers | {name: number})
        ]

    return Term(f"(let {name} = {value.text} in {body.text})", results)


class Generator:
    """With `risky`, a term may read its own variable where that need not give an isometry."""

    def __init__(self, random, widths, risky=False):
        self.random = random
        self.widths = widths
        self.risky = risky

    def term(self, name, kept, depth):
        """A term that uses up one variable, and has its width."""
        random, width = self.random, self.widths[name]
        plain = Term(name, lambda numbers: [(1, numbers[name])])
        readable = [*kept, name] if self.risky else kept

        def part():
            return self.term(name, kept, depth - 1)

        match random.randrange(8) if depth > 0 else random.randrange(3):
            case 0:
                return plain
            case 1:
                tree = random_bijection(random, name, width, kept, random.randint(1, 2))
                return ket(mutated(random, tree, readable) if self.risky else tree, width)
            case 2:
                return self._rotation(name, readable) if width == 1 else self._mixing(name)
            case 3:
                # As the right side of a let, `(-1)^e * x` could name a number.
                return self._phase([*kept, name], part(), random.choice([4, 7]))
            case 4:
                return chosen(random_truth(random, readable, 2), part(), part())
            case 5:
                sides = [self._phase([*kept, name], plain, random.choice([1, 4])), plain]
                random.shuffle(sides)
                return chosen(random_truth(random, [*kept, name], 2), *sides)
            case 6:
                return rebound(name, part(), part())
        return self._with_temporary(name, kept, depth)

    def _phase(self, names, term, parts):
        tree = random_number(self.random, names, 2)
        text = (
            f"(-1)^{text_of(tree)}" if parts == 1 else f"exp (i * pi * {text_of(tree)} / {parts})"
        )
        return scaled(
            text, lambda n: cmath.rect(1, pi * (meaning(tree, n) % (2 * parts)) / parts), term
        )

    def _rotation(self, name, readable):
        tree = "mod", random_number(self.random, readable, 2), 16

        def results(numbers):
            half = meaning(tree, numbers) / 6
            column = [-sin(half), cos(half)] if numbers[name] else [cos(half), sin(half)]
            return [(amplitude, bit) for bit, amplitude in enumerate(column)]

        return Term(f"(Ry{{{text_of(tree)} / 3}} {name})", results)

    def _mixing(self, name):
        size = 1 << self.widths[name]
        return Term(
            f"(Map{{{self.widths[name]}, Had}} {name})",
            lambda n: [((-1) ** (n[name] & k).bit_count() / sqrt(size), k) for k in range(size)],
        )

    def _with_temporary(self, name, kept, depth):
        """A named number or a register, made from kept variables and then only read."""
        random, temporary = self.random, f"t{depth}"
        tree = "+", random.choice(kept), random_number(random, kept, 1)
        value = Term(text_of(("+", tree, 1)), lambda n: [(1, meaning(tree, n) + 1)])
        if random.random() < 0.7:
            value = ket(tree, random.randint(1, 3))
        sides = [self.term(name, [*kept, temporary], depth - 1) for _ in range(2)]
        return rebound(temporary, value, chosen((">", temporary, random.randrange(3)), *sides))


def random_program(random, risky=False):
    """`Main` changes each of some variables in turn, and may add the ket of a value."""
    sizes = random.choice([(1, 1, 2), (1, 2, 2), (1, 1, 3), (2, 3), (1, 3), (2, 2)])
    widths = dict(zip("abc", random.sample(sizes, len(sizes)), strict=False))
    generator, names = Generator(random, widths, risky), list(widths)
    steps = [
        (name, generator.term(name, [other for other in names if other != name], 2))
        for name in random.choices(names, k=1 if risky else random.randint(1, 3))
    ]
    added = random.choice([0, 0, 1, 3])
    last = ket(random_number(random, names, 2), added)
    body = Term(
        f"({', '.join(names + [last.text] * bool(added))})",
        lambda n: [(1, joined(n, widths) << added | last.results(n)[0][1])],
    )
    for name, term in reversed(steps):
        body = rebound(name, term, body)
    matrix = np.zeros((1 << sum(sizes) + added, 1 << sum(sizes)), complex)
    for column, numbers in enumerate(inputs(widths, random)):
        for amplitude, row in body.results(numbers):
            matrix[row, column] += amplitude
    parameters = " ".join(f"({name} : Q2^{width})" for name, width in widths.items())
    return Program(f"Main {parameters} = {body.text}", matrix)
