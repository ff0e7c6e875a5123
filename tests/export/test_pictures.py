import io
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.image import imread
from matplotlib.textpath import text_to_path

from qmlrepl import QmlError
from qmlrepl.circuit.gates import HADAMARD, NOT, Single, Swap
from qmlrepl.export.formats import export
from qmlrepl.pictures import quantikz
from qmlrepl.pictures.circuit_shapes import picture
from qmlrepl.pictures.shapes import FONT, Box, Text, run_size
from qmlrepl.render.latex import latex_text
from tests.export.circuits import (
    EVERY_BOX,
    EVERY_MARK,
    LONG_FORMULA,
    TELEPORT,
    circuit,
    on,
    random_circuit,
)

AWKWARD = "\\x' -> ΨΑά₀éǖß_<&%$^#~\"`>{Кот猫ب} |0⟩ $a$ </text>"
NAMED = replace(EVERY_MARK, name=AWKWARD)
LONG = circuit([Single(HADAMARD, k % 2, on(1 - k % 2)) for k in range(60)], inputs=2)

needs_latex = pytest.mark.skipif(
    not shutil.which("pdflatex")
    or subprocess.run(
        ["kpsewhich", "quantikz.sty", "standalone.cls"], capture_output=True
    ).returncode,
    reason="needs pdflatex, with quantikz and standalone",
)


def elements(subject, tag):
    return ElementTree.fromstring(export(subject, "svg")).findall(f".//{{*}}{tag}")


def texts(subject):
    return ["".join(element.itertext()) for element in elements(subject, "text")]


def test_svg_marks_types_heap_and_garbage():
    words = texts(TELEPORT)
    assert words[0] == "Tele : Q2 ⊸ Q2"
    counts = {word: words.count(word) for word in ("Q2", "heap", "|0⟩", "garbage", "H", "Z")}
    assert counts == {"Q2": 2, "heap": 2, "|0⟩": 2, "garbage": 2, "H": 2, "Z": 1}
    assert len(elements(TELEPORT, "circle")) == 4 + 3


def test_svg_keeps_a_name_as_text():
    assert texts(NAMED)[0].startswith(AWKWARD)


def test_svg_keeps_a_formula_as_text():
    assert {"a + b", "x<15 && y", f"F₁ = {LONG_FORMULA}"} <= set(texts(EVERY_BOX))


def test_a_long_circuit_wraps():
    assert texts(LONG).count("H") == 60
    assert texts(LONG).count("Q2") == 4
    assert picture(LONG, most_wires=2, most_cells=999).width < 1200


@pytest.mark.parametrize("subject", [EVERY_MARK, EVERY_BOX, LONG, *map(random_circuit, range(6))])
def test_text_stays_on_the_page_and_in_its_box(subject):
    drawn = picture(subject, most_wires=9, most_cells=999)
    font = FontProperties(family=FONT, size=1)
    for before, text in zip([None, *drawn.shapes], drawn.shapes, strict=False):
        if isinstance(text, Text):
            width = sum(
                text_to_path.get_text_width_height_descent(words, font, False)[0]
                * run_size(text.size, level)
                for words, level in text.runs
            )
            assert 0 <= text.left(width) <= drawn.width - width
            assert text.y + text.size <= drawn.height
            assert not isinstance(before, Box) or width < before.width


@pytest.mark.filterwarnings("error")
def test_png_and_pdf_whatever_the_name_and_the_user_s_style():
    with matplotlib.rc_context({"text.usetex": True, "savefig.facecolor": "black"}):
        image = imread(io.BytesIO(export(NAMED, "png")))
        assert matplotlib.rcParams["text.usetex"]
    assert image.shape[1] > 1500
    assert np.all(image[:10] == 1)
    assert 0.01 < np.mean(image[:, :, 0] < 0.5) < 0.2
    pdf = export(NAMED, "pdf")
    assert pdf.startswith(b"%PDF")
    assert b"/Type3" not in pdf  # Publishers refuse such fonts.


@pytest.mark.parametrize("format", ["png", "pdf"])
def test_without_the_extra(format, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(QmlError, match=r"\[pictures\]"):
        export(TELEPORT, format)
    assert export(TELEPORT, "svg").startswith("<svg")


def test_quantikz_links_each_control_towards_its_target():
    gates = [Single(NOT, 1, ((0, False), (3, True))), Swap(3, 0, on(2))]
    rows = [row for row in export(circuit(gates, inputs=4), "tex").splitlines() if "lstick" in row]
    assert [row.split(" & ")[1:3] for row in rows] == [
        [r"\octrl{1}", r"\swap{3}"],
        [r"\targ{}", r"\qw"],
        [r"\qw", r"\ctrl{-2}"],
        [r"\ctrl{-2}", r"\targX{}"],
    ]


def test_names_as_latex():
    assert latex_text("aβ'_&%é猫") == r"a$\beta$${}'$\_\&\%\'{e}\texttt{[U+732B]}"


def assert_compiles(text, tmp_path):
    (tmp_path / "a.tex").write_text(text, "utf-8")
    command = [
        "pdflatex",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "a.tex",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    log = (tmp_path / "a.log").read_text(errors="replace")
    assert done.returncode == 0, log[-2000:]
    assert "Missing character" not in log


@needs_latex
def test_pdflatex_compiles_every_mark_any_name_and_a_cut_off(tmp_path, monkeypatch):
    monkeypatch.setattr(quantikz, "_MOST_WIRES", 4)
    monkeypatch.setattr(quantikz, "_BAND_EMS", 16)
    beyond = [Single(NOT, 4, on(0)), Single(HADAMARD, 0, on(1, 4)), Swap(2, 4)]
    alphabets = "".join(
        map(chr, [*range(0x3B1, 0x3CA), *range(0x391, 0x3A2), *range(0x3A3, 0x3AA)])
    )
    subject = circuit(
        [*EVERY_MARK.gates, *beyond], inputs=2, heap=3, garbage=1, name=AWKWARD + alphabets
    )
    text = export(subject, "tex")
    assert_compiles(text, tmp_path)
    assert text.count(r"\begin{quantikz}") > 1
    assert "1 more wire not drawn" in text


@needs_latex
def test_pdflatex_compiles_boxes_and_meters(tmp_path):
    assert_compiles(export(EVERY_BOX, "tex"), tmp_path)
    text = export(TELEPORT, "tex", dynamic=True)
    assert text.count(r"\meter") == 2
    assert_compiles(text, tmp_path)
