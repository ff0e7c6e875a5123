"""Each sample against its textbook result, and against what its header promises."""

import io
import math
import re
from functools import cache

import numpy as np
import pytest

import qmlrepl
from qmlrepl.files import samples
from qmlrepl.shell.session import Session

load = cache(qmlrepl.load)

_EXAMPLE = re.compile(r"^--   qml> (.+?) {3,}(.+)$", re.MULTILINE)
_PROMISE = re.compile(r"\|[01]+⟩|[\d.]+%|1/√\d|\[[\d, ]+\]|the identity|equal as channels")


def outcomes(sample, subject):
    """The probability of each outcome, read as a number."""
    found = load(sample).state(subject).probabilities()
    return {int(bits, 2): chance for bits, chance in found.items()}


def assert_outcomes(sample, subject, expected):
    found = outcomes(sample, subject)
    for outcome in {*found, *expected}:
        assert found.get(outcome, 0) == pytest.approx(expected.get(outcome, 0), abs=1e-9)


def assert_close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.name)
def test_the_header_tells_the_truth(sample):
    examples = _EXAMPLE.findall(sample.path.read_text(encoding="utf-8"))
    assert len(examples) >= 3
    out, err = io.StringIO(), io.StringIO()
    session = Session(out, err)
    assert session.run(f":load {sample.name}")
    for command, expectation in examples:
        start = out.tell()
        assert session.run(command), err.getvalue()
        for promise in _PROMISE.findall(expectation):
            assert promise in out.getvalue()[start:], command
    assert not load(sample.name).warnings


def test_teleportation_is_the_identity():
    program = load("teleport")
    assert sorted(program.names) == sorted(
        ["Had", "Qnot", "Meas", "CNot", "Epr", "Bmeas", "U01", "U10", "U11", "U", "Tele"]
    )
    assert_close(program.superoperator("Tele").matrix, np.eye(4))


@pytest.mark.parametrize("bits", range(4))
def test_the_half_adder(bits):
    a, b = divmod(bits, 2)
    assert_outcomes("classic", f"HalfAdd |{bits:02b}>", {4 * a + a + b: 1})


def test_the_other_classic_definitions():
    program = load("classic")
    assert_close(program.isometry("Quarter").matrix, np.diag([1, 1j]))
    assert_close(program.state("Reset (Had qtrue)").density, np.diag([1, 0]))


@pytest.mark.parametrize("message", range(4))
def test_superdense_coding(message):
    assert_outcomes("superdense", f"Superdense |{message:02b}>", {message: 1})
    assert_close(load("superdense").state(f"Intercept |{message:02b}>").density, np.eye(2) / 2)


def test_entanglement_swapping():
    program, pair = load("swapping"), np.outer([1, 0, 0, 1], [1, 0, 0, 1]) / 2
    assert_close(program.state("Swapped").density, pair)
    assert_close(program.state("Chain{5}").density, pair)
    assert_close(program.state("Untold").density, np.eye(4) / 4)


@pytest.mark.parametrize(
    ("oracle", "balanced"),
    [("Never{1}", 0), ("Always{1}", 0), ("CNot", 1), (r"\x y -> CNot x (X y)", 1)],
)
def test_deutsch(oracle, balanced):
    assert_outcomes("deutsch", f"Deutsch{{{oracle}}}", {balanced: 1})


@pytest.mark.parametrize(
    ("oracle", "function"),
    [
        ("Never{3}", lambda x: 0),
        ("Always{3}", lambda x: 1),
        ("Parity{3}", lambda x: x.bit_count() % 2),
        ("Majority", lambda x: x.bit_count() // 2),
    ],
)
def test_deutsch_jozsa(oracle, function):
    table = [xy ^ function(xy >> 1) for xy in range(16)]
    assert_close(load("deutsch").isometry(oracle).matrix, np.eye(16)[:, table])
    all_zeros = outcomes("deutsch", f"DeutschJozsa{{3, {oracle}}}").get(0, 0)
    assert all_zeros == pytest.approx((sum((-1) ** function(x) for x in range(8)) / 8) ** 2)


@pytest.mark.parametrize(("n", "secret"), [(1, 0), (1, 1), (4, 6), (9, 301)])
def test_bernstein_vazirani(n, secret):
    assert_outcomes("bernstein_vazirani", f"Reveal{{{n}, Secret{{{n}, {secret}}}}}", {secret: 1})


@pytest.mark.parametrize(
    ("n", "k", "item"), [(2, 1, 0), (3, 0, 1), (3, 2, 5), (4, 5, 9), (6, 6, 63)]
)
def test_grover(n, k, item):
    angle = (2 * k + 1) * math.asin(2 ** (-n / 2))
    expected = np.full(2**n, math.cos(angle) / math.sqrt(2**n - 1))
    expected[item] = math.sin(angle)
    state = load("grover").state(f"Grover{{{n}, {k}, FlipSign{{{n}, {item}}}}}")
    assert_close(state.vector, expected)


@pytest.mark.parametrize("n", range(2, 8))
def test_a_search_fails_at_most_once_in_as_many_times_as_there_are_items(n):
    assert outcomes("grover", f"Search{{{n}, 2}}")[2] >= 1 - 2**-n


@pytest.mark.parametrize(("digits", "fraction"), [(1, 0.5), (3, 0.625), (4, 1 / 3), (5, 0.9)])
def test_phase_estimation(digits, fraction):
    size = 2**digits
    chances = np.abs(np.fft.fft(np.exp(2j * np.pi * fraction * np.arange(size))) / size) ** 2
    subject = f"Estimate{{{digits}, 1, Phase{{2 * pi * {fraction}}}}} qtrue"
    assert_outcomes("phase_estimation", subject, dict(enumerate(chances)))


@pytest.mark.parametrize("a", [1, 2, 4, 7, 8, 11, 13, 14])
def test_order_finding(a):
    times = load("order_finding").isometry(f"Times{{{a}}}").matrix
    assert_close(times[:, 1:15], np.eye(16)[:, [a * x % 15 for x in range(1, 15)]])
    order = next(r for r in range(1, 15) if a**r % 15 == 1)
    peaks = dict.fromkeys(range(0, 16, 16 // order), 1 / order)
    assert_outcomes("order_finding", f"Order{{4, {a}}}", peaks)


@pytest.mark.parametrize("family", ["W", "Relayed"])
@pytest.mark.parametrize("n", [1, 2, 3, 7])
def test_the_w_state(family, n):
    expected = [(k.bit_count() == 1) / math.sqrt(n) for k in range(2**n)]
    assert_close(load("w_state").state(f"{family}{{{n}}}").vector, expected)


@pytest.mark.parametrize(("place", "syndrome"), [(1, 0b10), (2, 0b11), (3, 0b01)])
def test_the_code_mends_one_flip(place, syndrome):
    noise, data = f"On{{{place}, X}}", 8 >> place
    assert_outcomes("bit_flip_code", f"Syndrome ({noise} |000>)", {4 * data + syndrome: 1})
    assert_close(load("bit_flip_code").superoperator(f"Protect{{{noise}}}").matrix, np.eye(4))


@pytest.mark.parametrize("p", [0, 0.1, 0.7])
def test_the_code_fails_on_two_flips_or_three(p):
    failure = 3 * p**2 - 2 * p**3
    subject = f"Protect{{Map{{3, Noisy{{{p}}}}}}} qfalse"
    assert_outcomes("bit_flip_code", subject, {0: 1 - failure, 1: failure})


@pytest.mark.parametrize(
    ("plan", "wins"), [("Agreed", 0.75), ("Entangled", math.cos(math.pi / 8) ** 2)]
)
def test_the_chsh_game(plan, wins):
    assert_outcomes("chsh", f"Game{{{plan}}}", {1: wins, 0: 1 - wins})


@pytest.mark.parametrize(("n", "steps"), [(3, 0), (3, 3), (3, 9), (5, 12)])
def test_the_quantum_walk(n, steps):
    down, up = np.zeros((2, 2**n))
    down[2 ** (n - 1)] = 1
    for _ in range(steps):
        down, up = np.roll(down + up, -1) / math.sqrt(2), np.roll(down - up, 1) / math.sqrt(2)
    assert_outcomes("walk", f"Quantum{{{n}, {steps}}}", dict(enumerate(down**2 + up**2)))


def test_the_classical_walk():
    binomial = {2 + 2 * ups: math.comb(6, ups) / 64 for ups in range(7)}
    assert_outcomes("walk", "Classical{4, 6}", binomial)
