"""Terms that treat their qubits as one register: indexes, loops and lists of amplitudes."""

import numpy as np

from tests.properties import terms
from tests.properties.terms import Q2, Term, Variable, product, use


class Registers:
    def __init__(self, generator):
        self._g = generator

    def loops(self, start, strict):
        """Indexed bindings and loops on the qubits of a term. The meaning is that of the steps."""
        g, width = self._g, start.width
        register = g.name("x")
        qubits = [Variable(f"{register}!{k}", Q2) for k in range(width)]
        bindings, steps = [f"({register} : Q2^{width}) = {start.text}"], [(qubits, start)]
        for _ in range(g.random.randint(1, 3)):
            arity = g.random.randint(1, min(width, 2))
            function = g.callee(arity, arity, arity, 1, strict)
            ways = [self._once, self._range] if arity == 1 else [self._edges, self._nested_ranges]
            head, indexes, rounds = g.random.choice(ways)(width)
            places = f"({', '.join(f'{register}!{index}' for index in indexes)})"
            plain = function.result == product([Q2] * arity)
            pattern = places if plain else f"({places} : {terms.type_text(product([Q2] * arity))})"
            bindings.append(f"{head}{pattern} = {function.name} {places}")
            for some in ([qubits[k] for k in round] for round in rounds):
                steps.append((some, terms.call(function, [terms.tuple_of(list(map(use, some)))])))
        whole = g.chance(0.5)
        meaning = result = terms.tuple_of(
            [use(q) for q in (qubits if whole else g.shuffled(qubits))]
        )
        for bound, value in reversed(steps):
            meaning = terms.let("", bound, value, meaning)
        text = f"(let {'; '.join(bindings)} in {register if whole else result.text})"
        return Term(text, _power(width) if whole else result.type, meaning.run, meaning.strict)

    # Each of these gives the head of a binding, its indexes, and their values in each round.

    def _once(self, width):
        self._g.features.add("index")
        place = self._g.random.randrange(width)
        return "", [self._g.random.choice([place, f"({place + 2} - 2)"])], [[place]]

    def _range(self, width):
        g = self._g
        k, first = g.name("k"), g.random.randint(0, width)
        g.features.add("loop" if first < width else "empty loop")
        places, source = range(first, width), f"[{first} .. {width - 1}]"
        if g.chance(0.3):
            places, source = reversed(places), f"reverse {source}"
        return f"for {k} in {source}: ", [k], [[place] for place in places]

    def _edges(self, width):
        g = self._g
        g.features.add("loop over pairs")
        j, k = g.name("k"), g.name("k")
        edges = [tuple(g.random.sample(range(width), 2)) for _ in range(g.random.randint(1, 2))]
        return f"for ({j}, {k}) in {edges}: ", [j, k], edges

    def _nested_ranges(self, width):
        g = self._g
        g.features.add("loop over a comprehension")
        j, k, last = g.name("k"), g.name("k"), min(width, 3) - 1
        source = f"[({j}, {k}) | {j} <- [0 .. {last}], {k} <- [0 .. {last}], {j} > {k}]"
        rounds = [(a, b) for a in range(last + 1) for b in range(a)]
        return f"for ({j}, {k}) in {source}: ", [j, k], rounds

    def matrix(self, inputs, outputs):
        """A function given by its entries: dense, real, or with one entry in each column."""
        g = self._g
        entries = np.array(g.unitary(2**outputs))[:, : 2**inputs]
        if g.chance(0.25, "sparse matrix"):
            entries = np.diag([g.phase() for _ in entries])[g.shuffled(range(len(entries)))]
            entries = entries[:, : 2**inputs]
        if inputs:
            g.features.add("Matrix")
            name = f"Matrix{{[{', '.join(map(_list, entries))}]}}"
            return terms.from_matrix(name, [_power(inputs)], _power(outputs), entries)
        g.features.add("Prepare")
        name = f"Prepare{{{_list(entries[:, 0] * g.random.choice([1, 3]))}}}"
        return terms.from_matrix(name, [], _power(outputs), entries)

    def listed_sum(self, width):
        """A sum over a list of amplitudes, each with the ket of its index."""
        g = self._g
        g.features.add("sum over a list")
        k, amplitudes = g.name("k"), g.unitary(g.random.randint(2, min(2**width, 5)))[0]
        source = f"[0 .. {len(amplitudes) - 1}]"
        text = f"(sum [{_list(amplitudes)}!{k} * ket{{{width}}} (3 * {k}) | {k} <- {source}])"
        strings = terms.bit_strings(width)
        kets = [terms.constant("", strings[3 * at % 2**width]) for at in range(len(amplitudes))]
        return terms.superposition(text, amplitudes, kets)._replace(type=_power(width))


def _power(width):
    return product([Q2] * width)


def _list(numbers):
    texts = [f"{float(z.real)!r} + ({float(z.imag)!r}) * i" if z else "0" for z in numbers]
    return f"[{', '.join(texts)}]"
