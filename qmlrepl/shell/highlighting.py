"""Pygments lexers. They colour the parser's own tokens, so the two cannot disagree."""

import re
from collections.abc import Iterator
from typing import Any, ClassVar

from pygments import token as style
from pygments.lexer import Lexer

from qmlrepl.core.builtins import BUILT_INS
from qmlrepl.source import Source, Span
from qmlrepl.syntax import layout
from qmlrepl.syntax.lexer import tokenize
from qmlrepl.syntax.tokens import VALUE_TYPES, Token

_Piece = tuple[int, Any, str]

_STYLES = {
    **dict.fromkeys(("LET", "IN", "IF", "IFO", "THEN", "ELSE"), style.Keyword),
    **dict.fromkeys(("FOR", "LOOP_IN", "IMPORT"), style.Keyword),
    **dict.fromkeys("()[]{},;", style.Punctuation),
    "WEAKEN": style.Punctuation,
    "TYPE": style.Keyword.Type,
    "KET": style.Keyword.Constant,
    "NUMBER": style.Number,
    "HUGE_NUMBER": style.Number,
    "STRING": style.String,
    "STRAY": style.Error,
}
_COMMAND = re.compile(
    r"[ \t]*(run(?:TC|Strict|[CDMIS])(?![\w'′’{])|:(?![:+ ])(?:[!?{}]|[a-z]*))",
)
_COMMAND_LINE = re.compile(f"^{_COMMAND.pattern}", re.MULTILINE)
_WORD = re.compile(r"""[ \t]+("[^"\n]*"?|“[^”\n]*”?|'[^'\n]*'?|\S+)""")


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
        while command := _COMMAND_LINE.search(text, position):
            yield from _code(text, position, command.start(1))
            while command:
                yield command.start(1), style.Name.Builtin, command[1]
                position = _end_of_plain_argument(text, command)
                # What :plot draws may be another command.
                inner = _COMMAND.match(text, position) if text[position - 1] == "," else None
                position = inner.start(1) if inner else position
                if position > command.end():
                    yield command.end(), style.String, text[command.end() : position]
                command = inner
        yield from _code(text, position, len(text))


def _end_of_plain_argument(text: str, name: re.Match[str]) -> int:
    """The end of what follows a command and is not QML: files, options, patterns of bits."""
    from qmlrepl.shell.commands.table import find_command  # Pygments alone does not need it.

    command, start = find_command(name[1]), name.end()
    line = text[start:].partition("\n")[0]
    has_file = name[1].startswith("run") and line.lstrip().startswith(tuple("\"'“‘"))
    if not command or has_file:
        return start + len(line)
    if command.usage.startswith(("OBSERVABLE", "PATTERN", "g =")):
        return start + _after_first_comma(line)
    if command.usage.startswith("FILE SUBJECT"):
        return start + _after_file(line, {flag[0] for flag in command.flags if flag[1]})
    return start if re.search("SUBJECT|TERM|NAME [.]", command.usage) else start + len(line)


def _after_first_comma(line: str) -> int:
    depth = 0
    for position, character in enumerate(line):
        depth += (character in "([{") - (character in ")]}")
        if character == "," and not depth:
            return position + 1
    return len(line)


def _after_file(line: str, flags_with_value: set[str]) -> int:
    """The end of a file's name and of the flags around it."""
    end, has_file, is_value = 0, False, False
    while word := _WORD.match(line, end):
        if not is_value and not word[1].startswith("--"):
            if has_file:
                break
            has_file = True
        end, is_value = word.end(), word[1] in flags_with_value
    return end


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
    source = Source("", code)
    tokens = list(tokenize(Span(source, 0, len(code)), comments))
    for chunk in layout.declarations(source, tokens):  # It marks the words of loops.
        if chunk.is_import:
            chunk.tokens[0].type = "IMPORT"
    marks = [
        (token.start, len(code), style.Comment.Multiline)
        if token.type == "OPEN_COMMENT"
        else (token.start, token.end, _style_of(token))
        for token in tokens
    ]
    for comment in comments:
        kind = style.Comment.Single if code[comment.start] == "-" else style.Comment.Multiline
        marks.append((comment.start, comment.end, kind))
    return sorted(marks)


def _style_of(token: Token) -> Any:
    if token.type != "NAME":
        return _STYLES.get(token.type, style.Operator)
    if token.value.name in VALUE_TYPES:
        return style.Keyword.Type
    if token.value.name in BUILT_INS:
        return style.Name.Builtin
    return style.Name.Function if token.value.name[0].isupper() else style.Name
