"""Random terms that read qubits, against a sum over paths on which every variable is a number.

Most of them are no isometry. Those must be refused, and the accepted ones must have that meaning.
"""

import cmath
import math
import random
from collections import Counter

import numpy as np
import pytest

import qmlrepl
from tests.check.support import H, X, Y, Z, by_basis, rotation


def value(rng, names, depth=2):
    """Its text, and its number as a function of the variables."""
    if not depth or rng.random() < 0.3:
        if not names or rng.random() < 0.2:
            number = rng.randrange(4)
            return str(number), lambda env: number
        name = rng.choice(list(names))
        if names[name] > 1 and rng.random() < 0.25:
            return f"{name}!0", lambda env: env[name] >> 1
        return name, lambda env: env[name]
    (one, f), (other, g) = value(rng, names, depth - 1), value(rng, names, depth - 1)
    form, operation = rng.choice(
        [
            ("({} + {})", lambda a, b: a + b),
            ("({} - {})", lambda a, b: a - b),
            ("({} * {})", lambda a, b: a * b),
            ("(xor {} {})", lambda a, b: a ^ b),
        ]
    )
    return form.format(one, other), lambda env: operation(f(env), g(env))


def truth(rng, names):
    (one, f), (other, g) = value(rng, names, 1), value(rng, names, 1)
    if rng.random() < 0.5:
        return f"({one} < {other})", lambda env: int(f(env) < g(env))
    return f"({one} /= {other})", lambda env: int(f(env) != g(env))


def combined(parts):
    total = Counter()
    for factor, state in parts:
        for number, amplitude in state.items():
            total[number] += factor * amplitude
    return total


def term(rng, names, width, depth, wanted):
    """Its text, and its state as a function of the variables. It tends to use those `wanted`."""
    fitting = [name for name in wanted if names[name] == width]
    forms = ["variable"] * 4 * bool(fitting) + ["ket"]
    if depth:
        forms += ["phase", "ifo", "ifo", "let", "let", "sum"]
        forms += ["tuple"] * 6 if width > 1 else ["gate", "gate"]
    form = rng.choice(forms)

    def part(its_width=width, its_wanted=wanted, its_names=names):
        return term(rng, its_names, its_width, depth - 1, its_wanted)

    if form == "variable":
        name = rng.choice(fitting)
        return name, lambda env: {env[name]: 1}
    if form == "ket":
        text, f = value(rng, names, 1)
        name = rng.choice(fitting) if fitting else None
        text = f"({name} + {text})" if name else text
        return f"(ket{{{width}}} {text})", lambda env: {(env.get(name, 0) + f(env)) % 2**width: 1}
    if form == "tuple":
        left = rng.sample(wanted, rng.randrange(len(wanted) + 1))
        cut = min(max(sum(names[name] for name in left), 1), width - 1)
        (one, f), (other, g) = (
            part(cut, left),
            part(width - cut, [n for n in wanted if n not in left]),
        )
        return f"({one}, {other})", lambda env: {
            a << width - cut | b: x * y for a, x in f(env).items() for b, y in g(env).items()
        }
    if form == "phase":
        (angle, f), (text, g) = value(rng, names), part()
        return f"(exp (i * {angle}) * {text})", lambda env: combined(
            [(cmath.exp(1j * f(env)), g(env))]
        )
    if form == "gate":
        (angle, f), (text, g) = value(rng, names, 1), part()
        gate, matrix = rng.choice(
            [
                ("Had", lambda _: H),
                ("Z", lambda _: Z),
                (f"Rx{{{angle}}}", lambda a: rotation(X, a)),
                (f"Map{{1, Ry{{pi * {angle}}}}}", lambda a: rotation(Y, math.pi * a)),
            ]
        )
        return f"({gate} {text})", lambda env: combined(
            [(x, dict(enumerate(matrix(f(env))[:, bit]))) for bit, x in g(env).items()]
        )
    if form == "ifo":
        (test, c), (one, f) = truth(rng, names), part()
        other, g = part() if rng.random() < 0.6 else (f"-{one}", lambda e: combined([(-1, f(e))]))
        return f"(ifo {test} then {one} else {other})", lambda env: f(env) if c(env) else g(env)
    if form == "sum":
        (sign, s), (one, f), (other, g) = value(rng, names, 1), part(), part()
        return f"(0.6 * {one} + 0.8 * (-1)^{sign} * {other})", lambda env: combined(
            [(0.6, f(env)), (0.8 * (-1) ** s(env), g(env))]
        )
    name, its_width = f"t{depth}", rng.choice([1, 2])
    if rng.random() < 0.4:
        its_width, (bound, t) = 1, truth(rng, names)
        moved, f = [], lambda env: {t(env): 1}
    else:
        moved = [each for each in wanted if names[each] == its_width][: rng.randrange(2)]
        bound, f = part(its_width, moved)
        if "*" in bound and not bound.startswith("(ket"):  # Bare arithmetic would name a number.
            bound = f"Map{{{its_width}, \\x -> x}} {bound}"
    rest = [each for each in wanted if each not in moved] + [name] * bool(moved)
    body, g = part(width, rest, names | {name: its_width})
    return f"(let {name} = {bound} in {body})", lambda env: combined(
        [(x, g(env | {name: number})) for number, x in f(env).items()]
    )


def holds(seed):
    """Whether the program of this seed is accepted."""
    rng = random.Random(seed)
    names = {"a": rng.choice([1, 2]), "b": 1}
    width = sum(names.values()) + rng.randrange(2)
    body, state = term(rng, names, width, rng.choice([2, 3, 4]), list(names))
    source = f"Main (a : Q2^{names['a']}) (b : Q2) = {body}"
    try:
        program = qmlrepl.loads(source)
    except qmlrepl.QmlError as error:
        assert error.kind in ("orthogonality", "linearity"), source
        return False
    expected = by_basis(names.values(), width, lambda a, b: state({"a": a, "b": b}))
    identity = np.eye(expected.shape[1])
    np.testing.assert_allclose(expected.conj().T @ expected, identity, atol=1e-9, err_msg=source)
    for semantics in ("circuit", "direct"):
        matrix = program.isometry("Main", semantics=semantics).matrix
        np.testing.assert_allclose(matrix, expected, rtol=0, atol=1e-9, err_msg=source)
    return True


@pytest.mark.parametrize("batch", range(4))
def test_what_is_accepted_is_the_isometry_of_its_paths(batch):
    accepted = sum(holds(seed) for seed in range(150 * batch, 150 * (batch + 1)))
    assert 5 <= accepted <= 145
