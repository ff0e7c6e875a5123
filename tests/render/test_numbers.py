import cmath
import random
from math import cos, pi, sqrt

import pytest

from qmlrepl.render.number_text import exact_form, format_amplitude, format_angle, format_percent


@pytest.mark.parametrize(
    ("number", "text", "in_ascii"),
    [
        (0, "0", "0"),
        (cos(pi / 2), "0", "0"),
        (1, "1", "1"),
        (complex(-1, -0.0), "−1", "-1"),
        (-1j, "−i", "-i"),
        (0.5j, "i/2", "i/2"),
        (sqrt(0.5), "1/√2", "1/sqrt(2)"),
        (-sqrt(1 / 8), "−1/√8", "-1/sqrt(8)"),
        (sqrt(3) / 2 * 1j, "i√3/2", "i*sqrt(3)/2"),
        (sqrt(2 / 3), "√(2/3)", "sqrt(2/3)"),
        (11 / sqrt(128), "11/√128", "11/sqrt(128)"),
        (2**-11, "1/2048", "1/2048"),
        (cmath.exp(1j * pi / 4), "e^(iπ/4)", "e^(i*pi/4)"),
        (cmath.exp(-3j * pi / 4) / 2, "e^(−3iπ/4)/2", "e^(-3*i*pi/4)/2"),
        (0.6, "0.6", "0.6"),
        (-0.8j, "−0.8i", "-0.8i"),
        (-cmath.exp(0.3j), "−0.9553−0.2955i", "-0.9553-0.2955i"),
        (1e-9, "1e-09", "1e-09"),
        (1e-13, "1e-13", "1e-13"),
    ],
)
def test_amplitudes(number, text, in_ascii):
    assert format_amplitude(number) == text
    assert format_amplitude(number, ascii=True) == in_ascii


@pytest.mark.parametrize(
    ("number", "text"),
    [(0.70710678, "0.7071"), (0.5 + 1e-10, "0.5000"), (1 - 1e-9, "1.000"), (1 + 1e-9j, "1+1e-09i")],
)
def test_a_near_miss_is_not_printed_as_exact(number, text):
    assert format_amplitude(number) == text


def test_every_exact_form_has_the_value_it_was_made_from():
    generator = random.Random(1)
    found = 0
    for _ in range(3000):
        size = sqrt(generator.randint(1, 40) / generator.randint(1, 200))
        turn = generator.randint(-40, 40) / generator.randint(1, 40)
        z = cmath.rect(size * generator.choice([1, 1, 1 + 1e-10]), pi * turn)
        if form := exact_form(z):
            found += 1
            above = sqrt(form.numerator) if form.root_above else form.numerator
            below = sqrt(form.denominator) if form.root_below else form.denominator
            assert abs(cmath.rect(above / below, pi * form.phase[0] / form.phase[1]) - z) < 1e-11
    assert found > 1000


def test_arbitrary_numbers_have_no_exact_form():
    generator = random.Random(2)
    assert not any(exact_form(generator.random()) for _ in range(5000))


@pytest.mark.parametrize(
    ("radians", "text"),
    [(0, "0"), (pi, "π"), (-2 * pi / 3, "−2π/3"), (pi / 1024, "π/1024"), (1e-13, "1e-13")],
)
def test_angles(radians, text):
    assert format_angle(radians) == text


@pytest.mark.parametrize(
    ("probability", "text"),
    [(1, "100%"), (0.5, "50%"), (1 / 3, "33.33%"), (1 - 1e-7, "99.99999%"), (1e-9, "1e-07%")],
)
def test_percentages(probability, text):
    assert format_percent(probability) == text


def test_digits_are_significant_digits():
    assert format_amplitude(cos(1), digits=8) == "0.54030231"
    assert format_percent(1, digits=1) == "100%"
