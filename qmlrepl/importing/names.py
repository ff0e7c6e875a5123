"""QML names for a circuit, its qubits and its bits."""

import os
import re
from typing import Any

from qmlrepl.source import Source, Span
from qmlrepl.syntax.lexer import tokenize
from qmlrepl.syntax.tokens import continues_name, normal_name

_BUILT_INS = frozenset(
    ("i", "pi", "exp", "measure", "true", "false", "not", "div", "mod", "xor", "band", "bor")
)
"""The values that an imported definition uses, and so must not hide."""


def is_free_name(text: str) -> bool:
    """Whether an imported definition can have this name."""
    first = next(tokenize(Span(Source("<name>", text), 0, len(text))), None)
    is_name = first is not None and (first.type, first.start, first.end) == ("NAME", 0, len(text))
    return is_name and normal_name(text) not in _BUILT_INS


def name_of_file(path: str) -> str:
    """`bell.qasm` gives `Bell`, and `3-bit code.qasm` gives `Circuit_3_bit_code`."""
    stem = os.path.splitext(os.path.basename(path))[0]
    word = "".join(letter if continues_name(letter) else "_" for letter in stem)
    name = word[:1].upper() + word[1:]
    return normal_name(name if is_free_name(name) else f"Circuit_{word}")


class Variables:
    """Gives out names that all differ. Each ends in a digit, as no word of the language does."""

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}

    def fresh(self, wanted: str) -> str:
        name = wanted
        while name in self._uses:
            self._uses[wanted] += 1
            name = f"{wanted}_{self._uses[wanted]}"
        self._uses[name] = 1
        return name

    def of_bit(self, circuit: Any, bit: Any, letter: str) -> str:
        """`q[3]` is `q3`. One that is in no register has the letter and its place."""
        place = circuit.find_bit(bit)
        stem, index = letter, place.index
        if place.registers:
            register, index = place.registers[0]
            stem = re.sub(r"^[^a-z]+|[^a-z\d_]", "", register.name.lower(), flags=re.A) or letter
        return self.fresh(f"{stem}{'_' * stem[-1].isdigit()}{index}")
