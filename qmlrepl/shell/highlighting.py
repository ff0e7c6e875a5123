"""Pygments lexers. They colour the parser's own tokens, so the two cannot disagree."""

import re
from collections.abc import Iterator
from typing import Any, ClassVar

from pygments import token as style
from pygments.lexer import Lexer

from qmlrepl.core.numbers import BUILT_IN_NAMES
from qmlrepl.source import Source, Span
from qmlrepl.syntax.lexer import tokenize
from qmlrepl.syntax.tokens import Token

_Piece = tuple[int, Any, str]

_STYLES = {
    **dict.fromkeys(("LET", "IN", "IF", "IFO", "THEN", "ELSE"), style.Keyword),
    **dict.fromkeys("()[]{},;", style.Punctuation),
    "WEAKEN": style.Punctuation,
    "TYPE": style.Keyword.Type,
    "KET": style.Keyword.Constant,
    "NUMBER": style.Number,
    "HUGE_NUMBER": style.Number,
    "STRAY": style.Error,
}
_COMMAND = re.compile(
    r"^[ \t]*(run(?:TC|Strict|[CMIS])(?![\w'′’{])|:(?![:+ ])(?:[!?{}]|[a-z]*))", re.MULTILINE
)
_TAKING_TERMS = (":type", ":info", ":why", ":equiv", ":normal", ":sample", ":step")
_NOT_TAKING_TERMS = (":edit", ":set", ":export", ":")
_WORD = r"""(?:"[^"\n]*"?|“[^”\n]*”?|'[^'\n]*'?|\S+)"""
_EXPORT_ARGUMENTS = re.compile(
    rf"(?:[ \t]+--(?:format|matrix)[ \t]+\S+|[ \t]+--\S*)*(?:[ \t]+{_WORD})?"
    r"(?:[ \t]+--(?:format|matrix)[ \t]+\S+|[ \t]+--\S*)*"
)


class QmlLexer(Lexer):
    """For QML, the quantum language. The name `qml` and the pattern `*.qml` stay with Qt's."""

    name = "QML (quantum)"
    url = "https://arxiv.org/abs/0806.2735"
    aliases: ClassVar[list[str]] = ["qmlrepl", "quantum-qml"]
    mimetypes: ClassVar[list[str]] = ["text/x-quantum-qml"]

    def get_tokens_unprocessed(self, text: str) -> Iterator[_Piece]:
        return _code(text, 0, len(text))


class QmlPromptLexer(Lexer):
    """For what is typed at the prompt: QML, and commands with their arguments."""

    name = "qmlrepl input"

    def get_tokens_unprocessed(self, text: str) -> Iterator[_Piece]:
        position = 0
        while command := _COMMAND.search(text, position):
            yield from _code(text, position, command.start(1))
            yield command.start(1), style.Name.Builtin, command[1]
            position = _end_of_plain_argument(text, command)
            if position > command.end():
                yield command.end(), style.String, text[command.end() : position]
        yield from _code(text, position, len(text))


def _end_of_plain_argument(text: str, command: re.Match[str]) -> int:
    """The end of what follows a command and is not QML: file names, options, a system command."""
    name, start = command[1], command.end()
    line_end = text.find("\n", start)
    line_end = len(text) if line_end < 0 else line_end
    if name.startswith("run"):
        has_file = name == "runStrict" or text[start:line_end].lstrip().startswith(tuple("\"'“‘"))
        return line_end if has_file else start
    if name.startswith(":ex") and (arguments := _EXPORT_ARGUMENTS.match(text, start)):
        return arguments.end()
    takes_term = any(full.startswith(name) for full in _TAKING_TERMS)
    is_other = any(full.startswith(name) for full in _NOT_TAKING_TERMS)
    return start if takes_term and not is_other else line_end


def _code(text: str, start: int, end: int) -> Iterator[_Piece]:
    code = text[start:end]
    position = 0
    for first, last, kind in _marks(code):
        if first > position:
            yield start + position, style.Whitespace, code[position:first]
        yield start + first, kind, code[first:last]
        position = last
    if position < len(code):
        yield start + position, style.Whitespace, code[position:]


def _marks(code: str) -> list[tuple[int, int, Any]]:
    comments: list[Span] = []
    marks = [
        (token.start, len(code), style.Comment.Multiline)
        if token.type == "OPEN_COMMENT"
        else (token.start, token.end, _style_of(token))
        for token in tokenize(Span(Source("", code), 0, len(code)), comments)
    ]
    for comment in comments:
        kind = style.Comment.Single if code[comment.start] == "-" else style.Comment.Multiline
        marks.append((comment.start, comment.end, kind))
    return sorted(marks)


def _style_of(token: Token) -> Any:
    if token.type != "NAME":
        return _STYLES.get(token.type, style.Operator)
    if token.value.name in BUILT_IN_NAMES:
        return style.Name.Builtin
    return style.Name.Function if token.value.name[0].isupper() else style.Name
