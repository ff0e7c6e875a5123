"""Terms in the style of a circuit: a long let, in which the optimiser finds its patterns."""

from tests.properties import terms
from tests.properties.terms import Q2, Variable, product, type_text, use


class Listing:
    def __init__(self, generator, strict):
        self._g, self._strict = generator, strict

    def term(self, start):
        """Gates, copies and measurements on the qubits of a term of at least two."""
        g = self._g
        qubits = [Variable(g.name("x"), Q2) for _ in range(start.width)]
        steps = []
        for _ in range(g.random.randint(2, 5)):
            ways = [self._gate] * 3 + [self._table] * 2 + [self._through_a_copy]
            steps += g.random.choice(ways)(g.shuffled(qubits))
            if g.chance(0.2):
                steps.append(g.random.choice(steps))
        body = terms.tuple_of([use(qubit) for qubit in g.shuffled(qubits)])
        for bound, value in reversed([(qubits, start), *steps]):
            names = ", ".join(qubit.name for qubit in bound)
            declared = type_text(product([Q2] * len(bound)))
            body = terms.let(f"(({names}) : {declared})", bound, value, body)
        return body

    def _function(self, width, strict=True):
        return self._g.callee(width, width, width, 1, strict)

    def _gate(self, qubits):
        g = self._g
        some = qubits[: g.random.randint(1, min(len(qubits), 3))]
        function = self._function(len(some), self._strict)
        value = terms.call(function, [terms.tuple_of([use(q) for q in some])])
        if not self._strict and g.chance(0.25):
            value = g.weakened(value, [g.random.choice(qubits)])
        return [(some, value)]

    def _through_a_copy(self, qubits):
        """A gate under a condition that is no bare variable; `if` measures a copy of it."""
        g, (control, target, *_) = self._g, qubits
        condition = terms.let(control.name, [control], use(control), use(control))
        turned = terms.call(self._function(1), [use(target)])
        if not self._strict and g.chance(0.5):
            return [([target], g.conditional("if", condition, turned, use(target)))]
        yes, no = terms.tuple_of([g.bit(1), turned]), terms.tuple_of([g.bit(0), use(target)])
        return [([control, target], g.conditional("ifo", condition, yes, no))]

    def _table(self, qubits):
        """Two qubits choose among I, A, B and AB, as they do at the end of teleportation."""
        if len(qubits) < 3:
            return self._gate(qubits)
        g, (first, second, target, *_) = self._g, qubits
        keyword = "ifo" if self._strict or g.chance(0.5) else "if"
        functions = self._function(1), self._function(1)

        def case(*bits):
            term = use(target)
            for function, bit in zip(functions, bits, strict=True):
                term = terms.call(function, [term]) if bit else term
            term = g.sum([g.phase()], [term]) if g.chance(0.2) else term
            return terms.tuple_of([*map(g.bit, bits), term])

        rows = [g.conditional(keyword, use(second), case(bit, 1), case(bit, 0)) for bit in (1, 0)]
        return [([first, second, target], g.conditional(keyword, use(first), *rows))]
