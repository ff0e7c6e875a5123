"""Qiskit's conditions on classical bits, as QML values."""

from collections.abc import Mapping
from typing import Any

from qiskit.circuit import Clbit
from qiskit.circuit.classical import expr, types

from qmlrepl.importing import diagnostics

Known = Mapping[Any, str]
"""For each bit, the variable that holds it, or `false` until it is first written."""

_ON_TRUTHS = {
    "BIT_NOT": "not {0}",
    "BIT_AND": "{0} && {1}",
    "BIT_OR": "{0} || {1}",
    "BIT_XOR": "{0} /= {1}",
    "LOGIC_NOT": "not {0}",
    "LOGIC_AND": "{0} && {1}",
    "LOGIC_OR": "{0} || {1}",
    "EQUAL": "{0} == {1}",
    "NOT_EQUAL": "{0} /= {1}",
    "LESS": "{0} < {1}",
    "LESS_EQUAL": "{0} <= {1}",
    "GREATER": "{0} > {1}",
    "GREATER_EQUAL": "{0} >= {1}",
}

_ON_NUMBERS = {
    "BIT_NOT": "2^{width} - 1 - {0}",
    "BIT_AND": "band {0} {1}",
    "BIT_OR": "bor {0} {1}",
    "BIT_XOR": "xor {0} {1}",
    "SHIFT_LEFT": "mod ({0} * 2^{1}) (2^{width})",
    "SHIFT_RIGHT": "div {0} (2^{1})",
    "ADD": "mod ({0} + {1}) (2^{width})",
    "SUB": "mod ({0} - {1}) (2^{width})",
    "MUL": "mod ({0} * {1}) (2^{width})",
    "DIV": "div {0} {1}",
}


def conjuncts(condition: Any, known: Known) -> tuple[str, ...]:
    """Truth values that must all hold. There are none if the condition is certain."""
    if isinstance(condition, expr.Expr):
        return (value_text(condition, known),)
    tested, wanted = condition
    bits = [tested] if isinstance(tested, Clbit) else list(tested)
    if int(wanted) >> len(bits):
        return ("false",)
    tests = [
        known[bit] if int(wanted) >> place & 1 else f"not {known[bit]}"
        for place, bit in enumerate(bits)
    ]
    return tuple(test for test in tests if test != "not false")


def opposite(tests: tuple[str, ...]) -> tuple[str, ...]:
    if not tests or "false" in tests:
        return () if tests else ("false",)
    if len(tests) > 1:
        return (f"not ({' && '.join(tests)})",)
    return (tests[0].removeprefix("not ") if tests[0].startswith("not ") else f"not {tests[0]}",)


def value_text(node: Any, known: Known) -> str:
    """A truth value or a whole number, in brackets unless it is one word."""
    is_truth = isinstance(node.type, types.Bool)
    if not is_truth and not isinstance(node.type, types.Uint):
        raise diagnostics.unsupported_value(f"a value of type {node.type}")
    if isinstance(node, expr.Value):
        return str(bool(node.value)).lower() if is_truth else str(int(node.value))
    if isinstance(node, expr.Var):
        return _stored(node, known)
    if isinstance(node, expr.Index):
        number, place = value_text(node.target, known), value_text(node.index, known)
        return f"(mod (div {number} (2^{place})) 2 == 1)"
    if isinstance(node, expr.Cast):
        operand = value_text(node.operand, known)
        return f"({operand} /= 0)" if is_truth else f"(mod {operand} (2^{node.type.width}))"
    form = (_ON_TRUTHS if is_truth else _ON_NUMBERS).get(node.op.name)
    if form is None:
        raise diagnostics.unsupported_value(f"the operator {node.op.name}")
    operands = [node.operand] if isinstance(node, expr.Unary) else [node.left, node.right]
    texts = [value_text(operand, known) for operand in operands]
    return f"({form.format(*texts, width=1 if is_truth else node.type.width)})"


def _stored(node: Any, known: Known) -> str:
    """A bit, or a register, whose first bit is the least significant."""
    if node.standalone:
        raise diagnostics.unsupported_value(f"the classical variable {node.name}")
    if isinstance(node.var, Clbit):
        return known[node.var]
    terms = [
        f"{1 << place} * {known[bit]}"
        for place, bit in enumerate(node.var)
        if known[bit] != "false"
    ]
    return f"({' + '.join(terms)})" if terms else "0"
