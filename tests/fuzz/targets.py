"""What is done with an input. Each target names the outcome, and anything it raises is a fault."""

import io
import re

import numpy as np

from qmlrepl import QmlError, loads
from qmlrepl.render.error_text import format_error
from qmlrepl.shell.highlighting import QmlLexer, QmlPromptLexer
from qmlrepl.shell.reader import wants_more
from qmlrepl.shell.session import Session
from qmlrepl.syntax.decoding import decode
from qmlrepl.syntax.input_kinds import is_unfinished

# Controls, line separators, marks that reorder text, and what UTF-8 cannot encode.
_RAW = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_COLOUR = re.compile(r"\x1b\[[0-9;]+m")


def program(text):
    try:
        loaded = loads(text)
        loaded.browse()
        for name in loaded.names[-1:]:
            loaded.circuit(name)
    except QmlError as error:
        return _rendered(error)
    return "accepted"


def meaning(subject):
    """An accepted subject keeps the norm, and means the same with and without a circuit."""
    try:
        loaded = loads("F " + subject.removeprefix("\\").replace("->", "=", 1))
        compiled, direct = (loaded.isometry("F", way) for way in ("circuit", "direct"))
        kraus = [_kraus(each) for each in (compiled, direct)]
    except QmlError as error:
        return _rendered(error)
    vector = np.exp(1j * np.arange(compiled.matrix.shape[1]) ** 2)
    assert np.allclose(compiled.matrix.conj().T @ compiled.matrix @ vector, vector), "no isometry"
    states = [(each @ vector).T @ (each @ vector).conj() for each in kraus]
    assert np.allclose(*states), "the two semantics differ"
    if loaded.info("F").strict:
        assert np.allclose(compiled.matrix, direct.matrix), "the two semantics differ in phase"
    return "agreed"


def _kraus(isometry):
    matrix = isometry.matrix
    return matrix.reshape(-1, 2**isometry.garbage, matrix.shape[1]).swapaxes(0, 1)


def file(data):
    try:
        text = decode("file.qml", data)
    except QmlError as error:
        return _rendered(error)
    return program(text)


def typing(text):
    """What the shell asks of a text at each key."""
    for lexer in (QmlLexer(), QmlPromptLexer()):
        pieces = [piece for _, _, piece in lexer.get_tokens_unprocessed(text)]
        assert "".join(pieces) == text, "highlighting changed the text"
    return "unfinished" if wants_more(text) | is_unfinished(text) else "finished"


def piped(text):
    return _in_session(lambda session: session.run_lines(text.split("\n")))


def pasted(text):
    return _in_session(lambda session: session.run(text))


def _in_session(action):
    output = io.StringIO()
    succeeded = action(Session(output, output))
    _require_safe(output.getvalue())
    return "ran" if succeeded else "refused"


def _rendered(error):
    for each in error.errors[:20]:
        assert each.labels or each.kind in ("file", "limit"), "an error has no place"
        for span, _ in each.labels:
            assert 0 <= span.start <= span.end <= len(span.source.text), "a label is out of range"
        assert each.message in str(each)
        _require_safe(format_error(each))
        _require_safe(_COLOUR.sub("", format_error(each, colour=True)))
        assert format_error(each, ascii=True).isascii(), "the ASCII form is not ASCII"
    return error.kind


def _require_safe(text):
    assert not _RAW.search(text), "a control character is printed raw"
