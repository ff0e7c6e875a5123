"""Random well-typed terms. Each is asked for by its width and the variables that it must use."""

import math
import re

from tests.properties import terms
from tests.properties.families import Families
from tests.properties.listings import Listing
from tests.properties.registers import Registers
from tests.properties.terms import total, use
from tests.properties.writer import Writer, is_variable

WIDEST = 4


class Generator(Writer):
    """Each way to make a term gives None where the widths leave no room for it."""

    def __init__(self, seed):
        super().__init__(seed)
        self.families = Families(self)
        self._registers = Registers(self)

    def function(self, inputs, outputs, depth, strict, name=None):
        count = self.random.randint(min(inputs, 1), inputs + self.chance(0.1))
        types = [self.type(width) for width in self.partition(inputs, [0] * count)]
        return self.define(types, lambda bound: self.term(bound, outputs, depth, strict), name)

    def term(self, variables, width, depth, strict=True):
        ways = [self._tuple, self._let, self._let, self._call, self._call, self._adjoint]
        ways += [self._quantum_if] * 4 + [self._sum, self._sum, self._phase, self._listing]
        ways += [self._loops, self._listed_state]
        if not strict:
            ways += [self._twice]
            ways += [self._if] * 4 + [self._weakening, self._weakening, self._weakened_sum]
        for way in self.shuffled(ways) if depth > 0 else ():
            if term := way(variables, width, depth - 1, strict):
                return term
        return self._leaf(variables, width)

    def partition(self, width, least):
        """Widths that add up, each at least as given; None if there is no room."""
        if sum(least) > width:
            return None
        widths = list(least)
        for _ in range(width - sum(least)):
            empty = [at for at, size in enumerate(widths) if not size]
            widths[self.random.choice(empty or range(len(widths)))] += 1
        return widths

    def deal(self, variables, count, feature):
        """The variables in groups; some are in two."""
        groups = [[] for _ in range(count)]
        for variable in self.shuffled(variables):
            shared = count > 1 and self.chance(0.35)
            for group in self.random.sample(groups, 1 + shared):
                group.append(variable)
        names = [variable for group in groups for variable in group if variable.width]
        return groups, {feature} if len(set(names)) < len(names) else set()

    def _leaf(self, variables, width):
        kept, lost = self.shuffled(variables), []
        while total(kept) > width:
            lost.append(kept.pop())
        parts = [use(variable) for variable in kept]
        while room := width - sum(part.width for part in parts):
            again = [variable for variable in kept if 0 < variable.width <= room]
            if again and self.chance(0.3, "sharing"):
                parts.append(use(self.random.choice(again)))
            elif self.chance(0.3):
                sign, bits = self.random.choice("+-"), [self.bit(0), self.bit(1)]
                amplitudes = [math.sqrt(0.5), math.sqrt(0.5) * int(f"{sign}1")]
                parts.append(terms.superposition(f"|{sign}>", amplitudes, bits))
            else:
                parts.append(self.bit(self.random.randrange(2)))
        term = terms.tuple_of(self.shuffled(parts))
        return self.weakened(term, lost) if lost else term

    def _parts(self, variables, width, widths, depth, strict, feature):
        """Terms side by side, of the given widths or else two of any."""
        groups, shared = self.deal(variables, len(widths or "ab"), feature)
        least = [total(group) * strict for group in groups]
        widths = widths or self.partition(width, least)
        if not widths or any(size < need for size, need in zip(widths, least, strict=True)):
            return None
        self.features |= shared
        pairs = zip(groups, widths, strict=True)
        return [self.term(group, size, depth, strict) for group, size in pairs]

    def _tuple(self, variables, width, depth, strict):
        parts = width > 1 and self._parts(variables, width, None, depth, strict, "sharing")
        return parts and terms.tuple_of(parts)

    def _let(self, variables, width, depth, strict):
        (inner, rest), shared = self.deal(variables, 2, "sharing")
        low, high = (total(inner), width - total(rest)) if strict else (1, WIDEST - total(rest))
        if max(low, 1) > high:
            return None
        self.features |= shared
        value = self.term(inner, self.random.randint(max(low, 1), high), depth, strict)
        reusable = [variable.name for variable in inner if variable not in rest]
        return self.bind(value, lambda new: self.term(rest + new, width, depth, strict), reusable)

    def bind(self, value, build, reusable=None):
        self.features.add("let")
        type = self.type(value.width) if self.chance(0.2, "typed pattern") else None
        pattern, bound = self.pattern(type or value.type, reusable)
        if type:
            pattern = f"({pattern} : {terms.type_text(type)})"
        return terms.let(pattern, bound, value, build(bound))

    def callee(self, least, most, outputs, depth, strict):
        """A function with so many inputs: one that is there already, or else a new one."""
        fitting = [
            function
            for function in self.functions
            if least <= function.inputs <= most and function.outputs == outputs
            if function.strict or not strict
        ]
        own = [function for function in fitting if function.name[1:].isdigit()]
        if own and self.chance(0.5, "second call"):
            return self.random.choice(own)
        if 0 < outputs <= 3 and least <= outputs and self.chance(0.12):
            return self._registers.matrix(self.random.randint(least, min(most, outputs)), outputs)
        if fitting and self.chance(0.4):
            return self.random.choice(fitting)
        return self.function(self.random.randint(least, most), outputs, depth, strict)

    def _call(self, variables, width, depth, strict):
        least, most = (total(variables), width) if strict else (1, WIDEST - 1)
        function = self.callee(least, most, width, depth, strict)
        return self._apply(function, variables, depth, strict)

    def _twice(self, variables, width, depth, strict):
        """The compiler treats a function's later calls otherwise than its first."""
        function = self.callee(width, width, width, depth, strict)
        return terms.call(function, [self._apply(function, variables, depth, strict)])

    def _adjoint(self, variables, width, depth, strict):
        self.features.add("Adjoint")
        function = terms.adjoint(self.callee(width, width, width, depth + 1, True))
        return self._apply(function, variables, depth, strict)

    def _apply(self, function, variables, depth, strict):
        self.features.add("call")
        widths = [terms.width_of(type) for type in function.parameters]
        if not widths and not variables:
            return terms.call(function, [])
        feature = "sharing between arguments"
        arguments = widths and self._parts(variables, None, widths, depth, strict, feature)
        return terms.call(function, arguments or [self.term(variables, sum(widths), depth, strict)])

    def condition(self, variables, depth, strict):
        """A term of one qubit, and the variables that are left for the branches."""
        narrow = [variable for variable in variables if variable.width == 1]
        chosen = [self.random.choice(narrow)] if narrow and self.chance(0.85) else []
        condition = self.term(chosen, 1, depth * self.chance(0.5 if chosen else 1), strict)
        if chosen and not is_variable(condition) and self.chance(0.6):
            return condition, variables
        return condition, [variable for variable in variables if variable not in chosen]

    def _quantum_if(self, variables, width, depth, strict):
        condition, rest = self.condition(variables, depth, True)
        if total(rest) >= width:
            return None
        if any(re.search(rf"{variable.name}\b", condition.text) for variable in rest):
            self.features.add("condition shared with its branches")
        yes, no = self.families.orthogonal(rest, width, 2, depth + 1)
        if "(ifo " in yes.text:
            self.features.add("nested ifo")
        return self.conditional("ifo", condition, yes, no)

    def _sum(self, variables, width, depth, strict):
        if total(variables) >= width:
            return None
        count = self.random.randint(2, min(2 ** (width - total(variables)), 4))
        summands = self.families.orthogonal(variables, width, count, depth)
        return self.sum(self.unitary(count)[0], summands)

    def _phase(self, variables, width, depth, strict):
        if total(variables) > width:
            return None
        return self.sum([self.phase()], [self.term(variables, width, depth)])

    def _listing(self, variables, width, depth, strict):
        if not max(total(variables), 2) <= width or depth < 1:
            return None
        self.features.add("listing")
        return Listing(self, strict).term(self.term(variables, width, 0))

    def _loops(self, variables, width, depth, strict):
        if not max(total(variables), 1) <= width or depth < 1:
            return None
        return self._registers.loops(self.term(variables, width, 0), strict)

    def _listed_state(self, variables, width, depth, strict):
        if variables or not width:
            return None
        if self.chance(0.5):
            return terms.call(self._registers.matrix(0, width), [])
        return self._registers.listed_sum(width)

    def _if(self, variables, width, depth, strict):
        self.features.add("if")
        condition, rest = self.condition(variables, depth, False)
        yes, no = [self.term(rest, width, depth, False) for _ in range(2)]
        return self.conditional("if", condition, yes, no)

    def _weakening(self, variables, width, depth, strict):
        (lost, rest), shared = self.deal(variables, 2, "used and weakened")
        if not total(lost):
            return None
        self.features |= shared
        return self.weakened(self.term(rest, width, depth, False), lost)

    def _weakened_sum(self, variables, width, depth, strict):
        if width != 1 or not total(variables):
            return None
        self.features.add("weakening in a sum")
        names = " ".join(variable.name for variable in variables)
        state = terms.superposition("", [0.6, -0.8], [self.bit(1), self.bit(0)])
        return terms.weakened(state, variables, f"(0.6 * qtrue [{names}] - 0.8 * qfalse [{names}])")


def random_program(seed):
    """A generator that has written a program, and the program's function Main."""
    generator = Generator(seed)
    draw = generator.random.randint
    strict = generator.chance(0.55)
    inputs = draw(0, 3)
    outputs = (
        draw(max(inputs, 1), WIDEST) if strict else generator.random.choice([0, 1, 1, 2, 2, 3])
    )
    main = generator.function(inputs, outputs, draw(2, 4), strict, "Main")
    try:
        terms.kraus(main)
    except terms.TooManyOutcomes:
        return random_program(f"{seed} again")
    return generator, main
