"""The random choices that change how a program is written: types, patterns, sums, definitions."""

import cmath
import math
import random
import re

import numpy as np

from tests.properties import terms
from tests.properties.gates import GATES
from tests.properties.terms import Q1, Q2, Variable, type_text, width_of


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.features = set()
        self.functions = list(GATES)
        self.phases = 0
        self.odd_phase = None
        """The number of the one phase that is to come out negated."""
        self._definitions = []
        self._names = 0

    @property
    def source(self):
        return "\n".join(self._definitions) + "\n"

    def chance(self, probability, feature=None):
        happens = self.random.random() < probability
        if happens and feature:
            self.features.add(feature)
        return happens

    def shuffled(self, items):
        return self.random.sample(items, len(items))

    def name(self, letter):
        self._names += 1
        return f"{letter}{self._names}"

    def type(self, width):
        if self.chance(0.06, "Q1"):
            return tuple(self.shuffled([Q1, self.type(width)]))
        if width < 2:
            return Q2 if width else Q1
        left = self.random.randint(1, width - 1)
        return self.type(left), self.type(width - left)

    def pattern(self, type, reusable=None):
        """A pattern's text and variables. It may take names out of `reusable`, to shadow them."""
        if type == Q1 and self.chance(0.5):
            return "()", []
        if isinstance(type, str) or self.chance(0.2):
            shadows = reusable and self.chance(0.4, "shadowing")
            variable = Variable(reusable.pop() if shadows else self.name("x"), type)
            return variable.name, [variable]
        if len(_spine(type)) < width_of(type) and self.chance(0.4, "flat pattern"):
            parts = [Q2] * width_of(type)
        else:
            parts = _spine(type) if _spine(type)[-1] != Q1 and self.chance(0.5) else type
        items = [self.pattern(part, reusable) for part in parts]
        if any(", " in text for text, _ in items):
            self.features.add("nested pattern")
        return f"({', '.join(text for text, _ in items)})", [v for _, vs in items for v in vs]

    def bit(self, bit):
        return terms.constant(
            self.random.choice([("qfalse", "qtrue")[bit]] * 4 + [f"|{bit}>"]), str(bit)
        )

    def phase(self):
        self.phases += 1
        phase = self.random.choice([1, 1, -1, 1j, -1j, cmath.exp(1j * self.random.uniform(0, 7))])
        return -phase if self.phases == self.odd_phase else phase

    def unitary(self, size):
        """Rows of amplitudes: all of one magnitude, or a permutation with zeros, or anything."""
        if self.chance(0.4):
            matrix = np.exp(2j * np.pi * np.outer(range(size), range(size)) / size) / size**0.5
        elif self.chance(0.1, "zero amplitude"):
            matrix = np.eye(size)
        else:
            draws = [self.random.gauss(0, 1) for _ in range(size * size)]
            matrix = np.linalg.qr(np.reshape(draws, (size, size)))[0]
        matrix = matrix * [self.phase() for _ in range(size)]
        return self.shuffled([(row * self.phase()).tolist() for row in matrix])

    def sum(self, amplitudes, summands):
        """A sum of weight 1, written so that one of the language's readings gives just that."""
        sizes = [abs(amplitude) for amplitude in amplitudes]
        even = len(sizes) > 1 and max(sizes) - min(sizes) < 1e-14
        style = self.random.choice(["exact", "loose", "loose", "outside"]) if even else "exact"
        # A loose sum with a small amplitude would pass for weight 1, and be read as written.
        plain = ["exact"] if style == "outside" or min(sizes) < 0.05 else ["exact", "loose"]
        summands = [term if term.weight in plain else sealed(term) for term in summands]
        scale = 1 if style == "exact" else math.sqrt(len(sizes))
        pieces = [self._scaled(a * scale, t) for a, t in zip(amplitudes, summands, strict=True)]
        text = f"({' + '.join(pieces).replace(' + -(', ' - (')})"
        if style == "outside":
            text = f"({text} / sqrt {len(sizes)})"
        elif any(term.weight == "loose" for term in summands):
            style = "loose"
        self.features.add(f"{style} weight")
        if len(sizes) > 1:
            self.features.add("even sum" if even else "uneven sum")
            if len(sizes) > 2:
                self.features.add("long sum")
            if any(term.text.startswith("(") and term.weight == "loose" for term in summands):
                self.features.add("nested sum")
        return terms.superposition(text, amplitudes, summands, style)

    def _scaled(self, amplitude, term):
        for value, prefix in ((1, ""), (-1, "-"), (1j, "i * "), (0, "0 * ")):
            if abs(amplitude - value) < 1e-15:
                return prefix + term.text
        real, imaginary = amplitude.real, amplitude.imag
        if abs(imaginary) < 1e-15:
            return f"({real!r}) * {term.text}"
        self.features.add("complex amplitude")
        spellings = [
            f"(({real!r}) :+ ({imaginary!r}))",
            f"({real!r} + ({imaginary!r}) * i)",
            f"{abs(amplitude)!r} * exp (i * ({cmath.phase(amplitude)!r}))",
        ]
        return f"{self.random.choice(spellings)} * {term.text}"

    def conditional(self, keyword, condition, yes, no):
        """Where the condition is a variable, it stands in for some constants of the branches."""
        if bare := re.fullmatch(r"\(*(x\d+)\)*", condition.text):
            yes, no = self._known(yes, 1, bare[1]), self._known(no, 0, bare[1])
        return terms.conditional(keyword, condition, yes, no)

    def _known(self, branch, bit, name):
        constants = ["qfalse", "qtrue"]
        stand_ins = [f"{name} {{- {value} -}}" for value in (0, 1)]

        def spell(match):
            if not self.chance(0.5, "known condition"):
                return match[0]
            weakened = self.chance(0.1, "known and weakened")
            return f"({stand_ins[bit]} [{name}])" if weakened else stand_ins[bit]

        # This choice overrules an inner one on the same variable, even in its dead branch.
        text = branch.text.replace(stand_ins[1 - bit], constants[1 - bit])
        return branch._replace(text=re.sub(constants[bit], spell, text))

    def weakened(self, term, variables):
        self.features.add("weakening")
        names = [variable.name for variable in variables]
        suffix = self.random.choice([f" [{' '.join(names)}]", f"^[{', '.join(names)}]"])
        return terms.weakened(term, variables, f"({term.text}{suffix})")

    def define(self, types, build, name=None, whole=False):
        """A definition whose body `build` makes of its variables: if `whole`, one for each type."""
        name = name or self.name("F")
        form = self.random.choice(["context", "classic"] + ["signature"] * (0 if whole else 2))
        if form == "signature":
            patterns = [self.pattern(type) for type in types]
            variables = [variable for _, bound in patterns for variable in bound]
        else:
            variables = [Variable(self.name("x"), type) for type in types]
        body = build(variables)
        result = self.type(body.width)
        if form == "signature":
            signature = " -o ".join(map(type_text, [*types, result]))
            head = " ".join([name, *[text for text, _ in patterns]])
            text = f"{name} : {signature}\n{head} = {body.text}"
        elif form == "context":
            declared = ", ".join(f"{v.name} : {type_text(v.type)}" for v in variables)
            text, result = f"{name} {f'({declared})' * bool(types)} = {body.text}", body.type
        else:
            declared = "".join(f"({v.name},{type_text(v.type)}) " for v in variables)
            text = f"{name} {declared}|- {body.text} :: {type_text(result)};".replace(Q2, "qb")
        self.features.add(f"{form} notation")
        self._definitions.insert(self.random.randint(0, len(self._definitions)), text)
        self.functions.append(terms.function_of(name, types, result, variables, body))
        return self.functions[-1]


def sealed(term):
    """The same term, which no sum around it can take for an inner sum."""
    return terms.tuple_of([term, terms.tuple_of([])])


def is_variable(term):
    return re.fullmatch(r"x\d+", term.text) is not None


def _spine(type):
    return [type] if isinstance(type, str) else [type[0], *_spine(type[1])]
