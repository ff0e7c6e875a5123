"""The steps that change a register in place, on a tape."""

from collections.abc import Callable, Collection, Sequence
from typing import assert_never

from qmlrepl.core.in_place import Affine, Choose, Modular, Move, Register, Step, Xor
from qmlrepl.core.linear_forms import plus, times
from qmlrepl.core.simplification import Simplifier
from qmlrepl.core.totals import computable, tabulate
from qmlrepl.core.values import Apply, Constant, Value, places_read
from qmlrepl.lower.arithmetic import modular
from qmlrepl.lower.arithmetic.adders import Accumulator, multiply
from qmlrepl.lower.arithmetic.long_multiplication import add_rows
from qmlrepl.lower.arithmetic.lookup_tables import xor_table
from qmlrepl.lower.arithmetic.recipes import carry_of, write
from qmlrepl.lower.arithmetic.tape import ONE, ZERO, Bit, Tape, Word, complement, constant_word
from qmlrepl.lower.arithmetic.value_bits import Words

FEW_QUBITS = 8
"""Up to this many, a table may well be smaller than the arithmetic, so both are tried."""


class Registers:
    """The bits at a block's places. Those places that are in `zeros` are still in |0⟩."""

    def __init__(
        self, tape: Tape, places: Sequence[Bit], simplifier: Simplifier, zeros: Collection[int] = ()
    ) -> None:
        self.tape = tape
        self.simplifier = simplifier
        self._places = places
        self._zeros = set(zeros)

    def words(self) -> Words:
        return Words(self.tape, self._places, self.simplifier)

    def word(self, register: Sequence[int]) -> Word:
        return [self._places[place] for place in reversed(register)]

    def run(self, steps: Sequence[Step], control: Bit) -> None:
        for step in steps:
            match step:
                case Xor(register, amount):
                    self.xor(self.word(register), amount, control, self._zeros >= set(register))
                case Affine():
                    self._affine(step, control)
                case Modular():
                    self._modular(step, control)
                case Move(register, source):
                    self._move(register, source, control)
                case Choose():
                    self._choose(step, control)
                    continue
                case _:
                    assert_never(step)
            self._zeros.difference_update(step.register)

    def xor(self, register: Word, value: Value, control: Bit, onto_zeros: bool) -> None:
        """Flip the register by the last bits of a value."""
        tape, total = self.tape, computable(value, self.simplifier)
        places = places_read([total])

        def by_arithmetic() -> None:
            words = self.words()
            width = len(register)
            if self.simplifier.within(total, 0, (1 << width) - 1):
                width = words.width(total)
            with tape.computing(words.recipe, total, width) as recipe:
                write(tape, register[:width], recipe, control, onto_zeros)

        def by_table() -> None:
            entries = dict(enumerate(tabulate(total, places)[0].tolist()))
            xor_table(tape, register, self.word(places), entries, control)

        methods: list[Callable[[], None]] = [by_arithmetic, by_table]
        tape.cheapest(methods if len(places) <= FEW_QUBITS else methods[:1])

    def _affine(self, step: Affine, control: Bit) -> None:
        tape, register, amount = self.tape, self.word(step.register), step.amount
        size = 1 << len(register)
        filled = [place not in self._zeros for place in step.register]
        most = int("".join(["01"[bit] for bit in filled]), 2)
        negates = (step.factor + 1) % size == 0 and size > 2
        if negates:
            # e − x is the complement of x − e − 1.
            amount = plus(times(-1, amount), -1)
        elif step.factor % size != 1:
            multiply(tape, register, step.factor, control)
            most = size - 1
        amount = computable(amount, self.simplifier)
        with tape.computing(self.words().rows, amount, len(register)) as rows:
            add_rows(tape, Accumulator(tape, register, most), rows, control)
        for bit in register if negates else ():
            tape.flip(bit, control)

    def _modular(self, step: Modular, control: Bit) -> None:
        tape, register, modulus = self.tape, self.word(step.register), step.modulus
        if modulus == 1:
            return
        low = register[: modular.residue_width(modulus)]
        exponent = computable(step.exponent, self.simplifier)
        amount = computable(Apply("mod", (step.amount, Constant(modulus))), self.simplifier)
        below = carry_of(tape, constant_word(modulus - 1, len(register)), complement(register), ONE)
        # The register changes, but stays on its side of the modulus.
        with tape.scratch(1) as [flag]:
            write(tape, [flag], below, control, onto_zeros=True)
            with tape.computing(self.words().exponent, step.factor, exponent, modulus) as power:
                for bit, factor in zip(*power, strict=True):
                    with tape.computing(tape.conjunction, (bit, flag)) as both:
                        modular.multiply_modulo(tape, low, factor, modulus, both)
            with tape.computing(self.words().word, amount, len(low)) as word:
                modular.add_modulo(tape, low, word, modulus, flag)
            write(tape, [flag], below, control, onto_zeros=False)

    def _move(self, register: Register, source: Register, control: Bit) -> None:
        wanted = dict(zip(register, source, strict=True))
        while wanted:
            start, origin = wanted.popitem()
            place = start
            while origin != start:
                self.tape.swap(self._places[place], self._places[origin], control)
                place, origin = origin, wanted.pop(origin)

    def _choose(self, step: Choose, control: Bit) -> None:
        tape, condition = self.tape, computable(step.condition, self.simplifier)
        with tape.computing(self.words().bit, condition) as holds:
            for steps, side in ((step.then, holds), (step.otherwise, holds ^ 1)):
                if steps and side != ZERO:
                    with tape.computing(tape.conjunction, (control, side)) as both:
                        self.run(steps, both)
