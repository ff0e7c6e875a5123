"""The direct semantics against textbook values."""

import ast
from pathlib import Path

import numpy as np
import pytest

import qmlrepl
from tests.check.support import CNOT, I2, H, X, Z, ket, kron

PROGRAM = qmlrepl.load("teleport.qml")
ZERO, ONE = np.diag([1, 0]), np.diag([0, 1])


def isometry(subject):
    return PROGRAM.isometry(subject, semantics="direct")


@pytest.mark.parametrize(
    ("subject", "expected"),
    [
        ("-()", [[-1]]),
        (r"\x -> (x, x)", np.hstack([ket("00"), ket("11")])),
        (r"\x -> (Had x, x)", np.hstack([kron(H @ ket(b), ket(b)) for b in "01"])),
        (r"\x -> CNot x x", np.hstack([ket("00"), ket("10")])),
        (r"\x y -> CNot (Had x) y", CNOT @ kron(H, I2)),
        ("0.6 * |01> + 0.8 * i * |10>", 0.6 * ket("01") + 0.8j * ket("10")),
        (r"Ctrl{1, \x -> i * x}", np.diag([1, 1, 1j, 1j])),
        ("Adjoint{S}", np.diag([1, -1j])),
        ("Qft{6}", np.exp(2j * np.pi * np.outer(range(64), range(64)) / 64) / 8),
        ("Repeat{1, 2^70 + 4, T}", Z),
        ("Repeat{1, 2^16, Phase{pi/2^16}}", Z),
    ],
)
def test_isometries(subject, expected):
    assert isometry(subject).garbage == 0
    np.testing.assert_allclose(isometry(subject).matrix, expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    ("subject", "operators"),
    [
        ("Tele", [I2]),
        ("Repeat{1, 2^40, Tele}", [I2]),
        (r"\x -> x [x]", [ZERO, ONE]),
        (r"\x -> qfalse [x]", [ZERO, X @ ONE]),
        (r"\x y -> y [x]", [kron(ket(b).T, I2) for b in "01"]),
        (r"\x -> if 0.6 * qtrue + 0.8 * qfalse then Qnot x else x", [0.6 * X, 0.8 * I2]),
    ],
)
def test_channels_and_their_least_garbage(subject, operators):
    expected = sum(np.kron(operator, operator.conj()) for operator in operators)
    matrix = PROGRAM.superoperator(subject, semantics="direct").matrix
    np.testing.assert_allclose(matrix, expected, rtol=0, atol=1e-12)
    assert 2 ** isometry(subject).garbage == len(operators)


@pytest.mark.parametrize("steps", ["2^30", "2^50", "2^60", "2^100"])
def test_many_tiny_turns_are_not_rounded_to_none(steps):
    subject = f"Repeat{{1, {steps}, Phase{{pi/{steps}}}}}"
    for ask in (lambda: isometry(subject), lambda: PROGRAM.compare(subject, r"\x -> x")):
        with pytest.raises(qmlrepl.QmlError, match="rounding errors"):
            ask()


def test_a_meaning_too_large_for_memory_is_refused():
    with pytest.raises(qmlrepl.QmlError, match="memory") as caught:
        isometry("Map{40, Had}")
    assert caught.value.kind == "limit"


def test_no_code_is_shared_with_circuits():
    """Follows imports through every module that the semantics reaches."""
    root = Path(qmlrepl.__file__).parent
    pending, reached = list((root / "semantics").glob("*.py")), set()
    while pending:
        reached.add(path := pending.pop())
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", "")
                for name in [
                    module,
                    *[f"{module}.{alias.name}".strip(".") for alias in node.names],
                ]:
                    file = root.parent / f"{name.replace('.', '/')}.py"
                    if file.is_file() and file not in reached:
                        pending.append(file)
    packages = {path.relative_to(root).parts[0] for path in reached}
    assert "core" in packages
    assert not packages & {"circuit", "engine"}
