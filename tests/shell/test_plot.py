"""`:plot`: its numbers, where it puts them, and what it refuses."""

import csv
import random
import re
from math import cos, nan, pi
from xml.etree import ElementTree

import pytest

from qmlrepl.export.plot_files import export_plot
from qmlrepl.render.plot_axes import Plot, x_axis, y_axis
from qmlrepl.render.plot_text import draw_plot
from qmlrepl.render.style import Style
from tests.shell.driver import Shell


def table(shell, argument):
    shell(f":plot --to t.csv {argument}")
    with open("t.csv", encoding="utf-8", newline="") as file:
        head, *rows = csv.reader(file)
    return head, [[float(cell or nan) for cell in row] for row in rows]


def test_the_curve_of_a_command(shell):
    head, rows = table(shell, "g = 0 .. pi, :expect Z, Ry{g} qfalse")
    assert head == ["g", ":expect Z, Ry{g} qfalse"]
    assert [g for g, _ in rows] == pytest.approx([pi * k / 99 for k in range(100)])
    assert [z for _, z in rows] == pytest.approx([cos(g) for g, _ in rows])


def test_the_variable_hides_a_definition_for_this_plot_alone(shell):
    shell("g = 5", "Fixed = g", "Own{a} : Q2", "Own{a} = Ry{a} qfalse")
    assert table(shell, "g = [1, 2], g + Fixed")[1] == [[1, 6], [2, 7]]
    assert table(shell, "g = [0, pi], :prob 1, Own{g}")[1][1][1] == pytest.approx(1)
    assert shell("g") == "5\n"


@pytest.mark.parametrize("domain", ["2 .. 5", "[5, 4, 3, 2]"])
def test_a_size_takes_whole_numbers(shell, domain):
    head, rows = table(shell, f"n = {domain}, :cost Ghz{{n}}")
    assert [(row[0], row[head.index("CNOTs")]) for row in rows] == [(2, 1), (3, 2), (4, 3), (5, 4)]


def test_options_and_several_curves(shell):
    head, rows = table(shell, "p = 1e-4..1, p^2, -p --points 5 --logx")
    assert head == ["p", "p^2", "(-p)"]
    assert rows == [pytest.approx([10**k, 100**k, -(10**k)]) for k in range(-4, 1)]


def test_gaps_are_told(shell):
    outcome = shell.run(":plot --logy x = [-1, 0, 1, 2], 1 / x")
    assert outcome.ok
    assert "1 point left out; where x is 0" in outcome.err
    assert "1 value of 0 or less" in outcome.err
    assert "least 0.5 at x = 2, greatest 1 at x = 1" in outcome.out


def test_marks_stand_at_their_ticks(shell):
    _, *rows, _, under, _ = shell(":set ascii", ":plot x = [0 .. 4], 10 - 5 * x").splitlines()
    columns = {int(label[0]): label.start() for label in re.finditer(r"\d", under)}
    marks = {int(row.split()[0]): row.index("*") for row in rows if "*" in row}
    assert marks == {10 - 5 * x: columns[x] for x in range(5)}


def test_axes_count_in_pi_and_in_powers_of_ten():
    plot = Plot("", "g", [0, 2 * pi], {"y": [2e-6, 0.5]}, log_y=True)
    assert [text for _, text in x_axis(plot, 4).ticks] == ["0", "π/2", "π", "3π/2", "2π"]
    assert [text for _, text in y_axis(plot, 3).ticks] == ["1e-6", "1e-4", "0.01", "1"]


def test_any_numbers_fit_their_axes():
    generator = random.Random(1)

    def numbers(log):
        centre = generator.choice([0, 1, -1]) * 10.0 ** generator.randint(-320, 299)
        spread = generator.choice([abs(centre), 1]) * 10.0 ** -generator.randint(0, 18)
        drawn = [centre + spread * generator.uniform(-1, 1) for _ in range(5)]
        return [abs(each) or 1.0 for each in drawn] if log else drawn

    for _ in range(300):
        log_x, log_y, ascii = (generator.random() < 0.5 for _ in range(3))
        values = numbers(log_y)
        plot = Plot("t", "x", sorted(numbers(log_x)), {"y": values}, log_x, log_y)
        up, width = y_axis(plot, 5), generator.choice([40, 80])
        assert all(-1e-6 < up.share_of(value) < 1 + 1e-6 for value in values)
        assert len({text for _, text in up.ticks}) == len(up.ticks) > 1
        assert max(map(len, draw_plot(plot, Style(width=width, ascii=ascii)))) <= width


def test_a_picture_keeps_text_as_text():
    name = "</text><script>&\x1b"
    svg = export_plot(Plot(name, "x", [0, 1], {name: [0, 1], "b": [1, nan]}), "svg")
    texts = [element.text for element in ElementTree.fromstring(svg).iter()]
    assert texts.count("</text><script>&\\x1b") == 3


def test_files_and_notebooks(shell, tmp_path):
    shell(":plot --to a.png x = 0 .. 1, x", ":plot x = 0 .. 1, x --to a.svg")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    shown = []
    Shell(show=lambda result: shown.append(result.svg()) or True)(":plot x = 0 .. 1, x")
    assert shown == [(tmp_path / "a.svg").read_text(encoding="utf-8")]


@pytest.mark.parametrize(
    ("argument", "complaint"),
    [
        ("sin x", "needs a variable"),
        ("x = 0 .., x", "both its ends"),
        ("x = 1 .. 1, x", "two different points"),
        ("x = 3, x", "neither a range nor a list"),
        ("x = 0 .. 1, y", "error[scope]"),
        ("x = 0 .. 1, Ry{x} qfalse", "quantum term"),
        ("x = 1 .. 2, i * x", "not real"),
        ("x = 0 .. 1, :type x", "gives no number"),
        ("x = 0 .. 1, :plot y = 0 .. 1, y", "gives no number"),
        ("--log x = 0 .. 1, x", "log axis"),
        ("--logy x = 0 .. 1, -x", "nowhere above 0"),
        ("--points 1 x = 0 .. 1, x", "at least 2"),
        ("--points 999999999 x = 0 .. 1, x", "error[limit]"),
        ("x = 0 .. 10^400, x", "too large"),
        ("--to a.gif x = 0 .. 1, x", ".svg"),
        ("--lg x = 0 .. 1, x", "no option --lg"),
    ],
)
def test_a_wrong_plot_is_explained(shell, tmp_path, argument, complaint):
    assert complaint in shell.refused(f":plot {argument}")
    assert list(tmp_path.iterdir()) == []
