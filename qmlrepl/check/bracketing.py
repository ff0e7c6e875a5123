"""Where a tuple pattern splits a type."""

from qmlrepl.check.diagnostics import type_errors
from qmlrepl.core.types import QUBIT, Power, Type, halves, qubits
from qmlrepl.syntax import tree


def split_type(pattern: tree.TuplePattern, whole: Type) -> list[Type]:
    """The type of each of the pattern's items."""
    wanted = len(pattern.items)
    if not wanted and not whole.width:
        return []
    widths = [_flat_width(item) for item in pattern.items]
    is_flat = all(widths) and sum(widths) == whole.width
    if is_flat and max(widths) > 1:
        return [qubits(width) for width in widths]
    parts: list[Type] = []
    rest, split_last_factor = whole, False
    while len(parts) < wanted - 1 and (sides := halves(rest)):
        split_last_factor = isinstance(rest, Power) and rest.exponent == 1
        parts.append(sides[0])
        rest = sides[1]
    parts.append(rest)
    if len(parts) == wanted:
        if is_flat and split_last_factor:
            raise type_errors.ambiguous_pattern(pattern, whole, parts)
        return parts
    if is_flat:
        return [QUBIT] * wanted
    raise type_errors.unfit_pattern(pattern, whole)


def _flat_width(pattern: tree.Pattern) -> int:
    """The qubits that an item takes in a flat pattern; 0 for one with inner brackets."""
    while isinstance(pattern, tree.TypedPattern):
        pattern = pattern.pattern
    if isinstance(pattern, tree.Ket):
        return len(pattern.symbols)
    return 0 if isinstance(pattern, tree.TuplePattern) else 1
