"""Families of mutually orthogonal terms, and pairs that only look like such a family."""

import math
import re
from itertools import combinations

from tests.properties import terms
from tests.properties.terms import total, use
from tests.properties.writer import sealed

TILTS = (0.3, 1e-3, 1e-6, 1e-8, 4e-9, 3e-10, 1e-12)


class Families:
    """Each way to make a family gives None where the widths leave no room for it.

    With `spoil` a pair gets a flaw at some depth. Each of the two is still well typed by itself.
    """

    def __init__(self, generator):
        self._g = generator
        self.tilts = []

    def orthogonal(self, variables, width, count, depth, spoil=False):
        """`count` terms of the variables. The qubits beyond their own must allow that many."""
        ways = [self._side_by_side] * 3 + [self._common_function, self._common_let, self._disguised]
        ways += [self._phased, self._renamed]
        if spoil:
            ways += [self._twins, self._twins]
            ways += [self._tilted, self._tilted, self._unrelated, self._false_sup, self._false_sup]
            ways += [self._half_orthogonal, self._different_functions]
            ways += [self._common_branches] * 2
        else:
            ways += [self._rotated] * 3 + [self._merged, self._merged, self._common_branches]
        for way in self._g.shuffled(ways) if depth > 0 else ():
            if family := way(variables, width, count, depth - 1, spoil):
                return family
        if spoil:
            return self._tilted(variables, width, count, 0, spoil)
        return self._marked(variables, width, count)

    def _marked(self, variables, width, count):
        """Terms with different constants at the same places."""
        g, size = self._g, (count - 1).bit_length()
        before = self._g.random.random() < 0.5
        family = []
        for mark in g.random.sample(terms.bit_strings(size), count):
            parts = [g.bit(int(bit)) for bit in mark]
            if size > 1 and g.chance(0.5):
                parts = [terms.constant(f"|{mark}>", mark)]
            if width > size or variables:
                parts.insert(0 if before else len(parts), g.term(variables, width - size, 0))
            family.append(terms.tuple_of(parts))
        return family

    def _side_by_side(self, variables, width, count, depth, spoil):
        g = self._g
        (inner, other), _ = g.deal(variables, 2, "sharing")
        widths = g.partition(width, [total(inner) + (count - 1).bit_length(), total(other)])
        if not widths or not widths[1]:
            return None
        order = g.random.choice([1, -1])
        same = g.chance(0.3) and g.term(other, widths[1], depth)
        return [
            terms.tuple_of([member, same or g.term(other, widths[1], depth)][::order])
            for member in self.orthogonal(inner, widths[0], count, depth, spoil)
        ]

    def _phased(self, variables, width, count, depth, spoil):
        g = self._g
        g.features.add("phase under control")
        family = self.orthogonal(variables, width, count, depth, spoil)
        return [g.sum([g.phase()], [member]) for member in family]

    def _renamed(self, variables, width, count, depth, spoil):
        for first, second in combinations(variables, 2):
            if first.type == second.type:
                self._g.features.add("variables exchanged")
                member, *rest = self.orthogonal(variables, width, count, depth + 1, spoil)
                return [_exchanged(member, first, second), *rest]
        return None

    def _rotated(self, variables, width, count, depth, spoil):
        basis = self.orthogonal(variables, width, count, depth)
        return [self._mixed(row, basis) for row in self._g.unitary(count)]

    def _mixed(self, amplitudes, basis):
        """A sum in any order, or an ifo that spells one."""
        g = self._g
        if g.chance(0.2):
            phase = g.phase()
            amplitudes = [amplitudes[0] / phase, *amplitudes[1:]]
            basis = [sealed(g.sum([phase], [basis[0]])), *basis[1:]]
        if len(basis) == 2 and g.chance(0.25):
            return g.conditional("ifo", g.sum(amplitudes, [g.bit(1), g.bit(0)]), *basis)
        order = g.shuffled(range(len(basis)))
        return g.sum([amplitudes[at] for at in order], [basis[at] for at in order])

    def _merged(self, variables, width, count, depth, spoil):
        if count >= 2 ** (width - total(variables)):
            return None
        first, second, *rest = self.orthogonal(variables, width, count + 1, depth)
        return self._g.shuffled([self._mixed(self._g.unitary(2)[0], [first, second]), *rest])

    def _common_branches(self, variables, width, count, depth, spoil):
        if count != 2:
            return None
        g = self._g
        branches = self.orthogonal(variables, width, 2, depth)
        flaw = spoil and g.random.choice(["conditions", "order", "phase", "phase"])
        first, second = self.orthogonal([], 1, 2, depth + 1, flaw == "conditions")
        phase = g.phase()
        phases = [phase, -phase if flaw == "phase" else phase]
        others = [g.sum([p], [branch]) for p, branch in zip(phases, branches, strict=True)]
        if flaw == "order":
            others.reverse()
        return [g.conditional("ifo", first, *branches), g.conditional("ifo", second, *others)]

    def _common_function(self, variables, width, count, depth, spoil):
        least = total(variables) + (count - 1).bit_length()
        function = self._g.callee(least, width, width, depth, True)
        family = self.orthogonal(variables, function.inputs, count, depth, spoil)
        return [terms.call(function, [member]) for member in family]

    def _common_let(self, variables, width, count, depth, spoil):
        g = self._g
        type = g.type(g.random.randint(total(variables) + (count - 1).bit_length(), width))
        pattern, bound = g.pattern(type)
        body = g.term(bound, width, depth * g.chance(0.5))
        family = self.orthogonal(variables, terms.width_of(type), count, depth, spoil)
        typed = f"({pattern} : {terms.type_text(type)})"
        return [terms.let(typed, bound, member, body) for member in family]

    def _disguised(self, variables, width, count, depth, spoil):
        family = self.orthogonal(variables, width, count, depth, spoil)
        return [self.disguise(member, variables) for member in family]

    def disguise(self, term, variables):
        """Another strict term with the same meaning."""
        g = self._g
        if g.chance(0.35):
            function = g.callee(term.width, term.width, term.width, 1, True)
            return terms.call(terms.adjoint(function), [terms.call(function, [term])])
        if g.chance(0.4):
            return g.bind(term, lambda bound: terms.tuple_of([use(variable) for variable in bound]))

        def renamed(parameters):
            body = term
            for variable, parameter in zip(variables, parameters, strict=True):
                body = terms.let(variable.name, [variable], use(parameter), body)
            return body

        function = g.define([variable.type for variable in variables], renamed, whole=True)
        return terms.call(function, [use(variable) for variable in variables])

    def _tilted(self, variables, width, count, depth, spoil):
        g = self._g
        basis = self.orthogonal(variables, width, 2, depth)
        angle, phase = g.random.choice(TILTS), g.phase()
        self.tilts.append(angle)
        plain = g.chance(0.4)
        row, other = ([1, 0], [0, 1]) if plain else g.unitary(2)
        pairs = zip(row, other, strict=True)
        tilted = [math.sin(angle) * phase * a + math.cos(angle) * b for a, b in pairs]
        return g.shuffled([basis[0] if plain else g.sum(row, basis), g.sum(tilted, basis)])

    def _unrelated(self, variables, width, count, depth, spoil):
        return [self._g.term(variables, width, depth) for _ in range(2)]

    def _false_sup(self, variables, width, count, depth, spoil):
        """Orthogonal amplitudes, on summands that are not quite the same on both sides."""
        g = self._g
        basis, rows = self.orthogonal(variables, width, 2, depth), g.unitary(2)
        changed = basis[0]
        if total(variables) and g.chance(0.7):
            variable = g.random.choice([variable for variable in variables if variable.width])
            twins = [v for v in variables if v.type == variable.type and v != variable]
            changed = (
                _exchanged(changed, variable, twins[0])
                if twins
                else self._turned(changed, variable)
            )
        elif g.chance(0.5):
            changed = g.sum([g.phase()], [changed])
        else:
            rows[1] = [amplitude.conjugate() for amplitude in rows[1]]
        return [self._mixed(rows[0], basis), self._mixed(rows[1], [changed, basis[1]])]

    def _twins(self, variables, width, count, depth, spoil):
        """Orthogonal amplitudes, on summands made twice by the same draws but for one phase."""
        g = self._g
        rows, start, phases = g.unitary(2), g.random.getstate(), g.phases
        basis = self.orthogonal(variables, width, 2, depth + 1)
        g.odd_phase = g.phases + g.random.randint(1, g.phases - phases + 1)
        g.random.setstate(start)
        twins = self.orthogonal(variables, width, 2, depth + 1)
        return [self._mixed(rows[0], basis), self._mixed(rows[1], twins)]

    def _turned(self, term, variable):
        function = self._g.callee(variable.width, variable.width, variable.width, 1, True)
        pattern = f"({variable.name} : {terms.type_text(variable.type)})"
        return terms.let(pattern, [variable], terms.call(function, [use(variable)]), term)

    def _half_orthogonal(self, variables, width, count, depth, spoil):
        """A term, and a choice with one branch that is orthogonal to it."""
        basis = self.orthogonal(variables, width, 2, depth)
        return self._g.shuffled([basis[0], self._mixed(self._g.unitary(2)[0], basis)])

    def _different_functions(self, variables, width, count, depth, spoil):
        family = self.orthogonal(variables, width, 2, depth)
        return [terms.call(self._g.callee(width, width, width, 1, True), [t]) for t in family]


def _exchanged(term, first, second):
    """The term with two names exchanged throughout."""
    other = {first.name: second.name, second.name: first.name}
    return term._replace(
        text=re.sub(r"x\d+", lambda name: other.get(name[0], name[0]), term.text),
        run=lambda values: term.run(values | {name: values[other[name]] for name in other}),
    )
