import pytest
from pygments import token
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename

from qmlrepl.shell.highlighting import QmlLexer, QmlPromptLexer
from tests.syntax import colours


def test_every_construct_has_its_colour():
    assert colours.by_pygments(colours.TEXT) == colours.EXPECTED


@pytest.mark.parametrize("name", ["qmlrepl", "quantum-qml"])
def test_pygments_finds_the_lexer_by_its_entry_point(name):
    assert isinstance(get_lexer_by_name(name), QmlLexer)


def test_qt_keeps_its_name_and_its_files():
    assert get_lexer_by_name("qml").name == get_lexer_for_filename("a.qml").name == "QML"


@pytest.mark.parametrize("lexer", [QmlLexer(), QmlPromptLexer()], ids=lambda lexer: lexer.name)
def test_no_text_is_lost_however_much_has_been_typed(lexer):
    line = 'runI "a b" $ {- c -} if° |0> 1e999\n:export --format x y F{-1}\n:! ls\n'
    line += ":plot g, :prob 1, a\n{- {- -}"
    for end in range(len(line) + 1):
        pieces = list(lexer.get_tokens_unprocessed(line[:end]))
        assert "".join(text for _, _, text in pieces) == line[:end]
        assert all(line.startswith(text, start) for start, _, text in pieces)


@pytest.mark.parametrize(
    ("text", "piece", "kind"),
    [
        ("runI Had", "runI", token.Name.Builtin),
        ("runIt qtrue", "runIt", token.Name),
        (":t qtrue", "qtrue", token.Keyword.Constant),
        (":load if--then.qml", " if--then.qml", token.String),
        (':! echo "a"', ' echo "a"', token.String),
        ('runI "a.qml" "F"', ' "a.qml" "F"', token.String),
        (":export a.qasm Had", " a.qasm", token.String),
        (":export a.qasm Had", "Had", token.Name.Function),
        (":export --format svg a --dynamic Had", " --format svg a --dynamic", token.String),
        ("runD Had", "runD", token.Name.Builtin),
        (":prob 1..0, Ghz{4}", " 1..0,", token.String),
        (":cost Had", "Had", token.Name.Function),
        (":plot --to a.svg g = 0 .. pi, :expect Z, Ry{g} |0>", ":expect", token.Name.Builtin),
        (":plot g = [1, 2], sin g", "sin", token.Name.Builtin),
        (":type let for k in ks: x = a in x", "for", token.Keyword),
        ("F |- a\n:: qb", "::", token.Operator),
        ("a $", "$", token.Error),
        ("a {- b", "{- b", token.Comment.Multiline),
    ],
)
def test_input_at_the_prompt(text, piece, kind):
    assert (kind, piece) in [each[1:] for each in QmlPromptLexer().get_tokens_unprocessed(text)]
