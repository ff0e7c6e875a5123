from qmlrepl.errors import Label, QmlError
from qmlrepl.render.error_text import format_error
from qmlrepl.render.safe_text import printable, to_ascii
from qmlrepl.source import Source, Span


def label(source, piece, text=""):
    start = source.text.index(piece)
    return Label(Span(source, start, start + len(piece)), text)


def drawn(*labels, **options):
    return format_error(QmlError("type", "wrong", *labels), **options).split("\n")[2:]


def test_an_error_has_its_kind_place_line_notes_and_hint():
    source = Source("a.qml", "A = qtrue\nF x = (x, y)\n")
    error = QmlError("scope", "no y", label(source, "y", "here"), notes=["so"], hint="Bind it.")
    assert format_error(error).split("\n") == [
        "error[scope]: no y",
        "  a.qml:2:11",
        "  2 │ F x = (x, y)",
        "    │           ^ here",
        "  note: so",
        "  help: Bind it.",
    ]


def test_labels_on_one_line_hang_below_it():
    source = Source("a", "aa bb cc")
    assert drawn(*(label(source, piece, piece.upper()) for piece in ("aa", "bb", "cc"))) == [
        "  1 │ aa bb cc",
        "    │ ^^ ^^ ^^ CC",
        "    │ │  └─ BB",
        "    │ └─ AA",
    ]


def test_a_label_over_several_lines_marks_the_first_and_the_last():
    source = Source("a", "x = (a,\n  b,\n  c) + d")
    assert drawn(label(source, "(a,\n  b,\n  c)", "this")) == [
        "  1 │ x = (a,",
        "    │     ^^^",
        "    ⋮",
        "  3 │   c) + d",
        "    │   ^^ this",
    ]


def test_carets_follow_tabs_wide_characters_and_escapes():
    source = Source("a", "\t量子 \x1b bad")
    assert drawn(label(source, "bad")) == [
        "  1 │         量子 \\x1b bad",
        "    │                   ^^^",
    ]


def test_carets_follow_ascii_spellings():
    source = Source("a", "F : Q₂ ⊸ bad")
    assert drawn(label(source, "bad"), ascii=True) == [
        "  1 | F : Q2 -o bad",
        "    |           ^^^",
    ]


def test_the_end_of_the_input_can_be_marked():
    source = Source("a", "F =")
    assert drawn(Label(Span(source, 3, 3))) == ["  1 │ F =", "    │    ^"]


def test_a_very_long_line_is_cut_around_the_mark():
    source = Source("a", "x " * 50_000 + "bad" + " y" * 50_000)
    line, carets = drawn(label(source, "bad"))
    assert len(line) < 160
    assert line.index("bad") == carets.index("^^^")


def test_control_characters_are_escaped_everywhere():
    source = Source("\x1b]0;x\x07", "a\u202eb")
    error = QmlError("file", "\x9b", label(source, "b", "\r"), notes=["\x00"], hint="\x1b[2J")
    assert format_error(error).replace("\n", "").isprintable()


def test_safe_text():
    assert printable("a\tb\udc80 é") == "a\\tb\\udc80 é"
    assert to_ascii("if° x ∈ Q₂ ⊗ é") == "ifo x : Q2 * \\xe9"
