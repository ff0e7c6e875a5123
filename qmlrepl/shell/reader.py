"""Divides lines into inputs: commands, terms and declarations, each of one line or more."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from qmlrepl.shell.commands.arguments import is_subject
from qmlrepl.shell.commands.table import is_command, is_unfinished_command, subjects_of
from qmlrepl.source import Source, Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.input_kinds import classify, is_unfinished
from qmlrepl.syntax.lexer import tokenize
from qmlrepl.syntax.parser import parse_module

_COMMENT_SIGN = r"(?<![\w'′’])\{-|-\}|--(?!\})"
_CANNOT_BEGIN = r"(?:then|else|in)(?![\w'])|::|\|-(?![>⟩])|[)⊢∈=*⊗+,;]"
_BEGINS_BODY = r"::|\|-|[⊢∈=]"
_TYPE_NAME = r"\b(?:qb|Q[12₁₂])\b"
_TYPE_ANNOTATION = rf":[\s(]*{_TYPE_NAME}"
_WORD = r"[^\W\d][\w'′’]*"
_BINDER = rf"^(?:let\s|{_WORD})([^=|⊢]*+)(?:=|\|-|⊢)|\\([^-→\\]*+)"
"""What stands between a definition's name, a let or a backslash, and the body."""
_ARGUED_LINES = 100
_REREAD_LINES = 12


class Excerpt(Source):
    """Some lines of a script, which keep their numbers."""

    def __init__(self, name: str, text: str, first_line: int) -> None:
        super().__init__(name, text)
        self.first_line = first_line

    def position(self, offset: int) -> tuple[int, int]:
        line, column = super().position(offset)
        return line + self.first_line - 1, column

    def line(self, number: int) -> str:
        return super().line(number - self.first_line + 1)


class Input(NamedTuple):
    kind: Literal["command", "term", "declarations", "block"]
    source: Excerpt
    start: int
    """Where the input itself begins, after any comments."""


class _Line(NamedTuple):
    number: int
    text: str
    code: str
    """The text without comments and without the space around it."""
    start: int
    indent: int


class Reader:
    """Takes lines one at a time, and gives each input as soon as it is certain to be whole.

    As in a file, an indented line continues the input before it. So does any line while that
    input is unfinished, unless it is plainly a new one. Such lines stand for themselves again if
    the whole does not parse. In a `script`, whose author saw no continuation prompt, they also do
    if each of them can.
    """

    def __init__(self, name: str, first_line: int = 1, *, script: bool = False) -> None:
        self._name = name
        self._script = script
        self._number = first_line - 1
        self._comment_depth = 0
        self._block: list[_Line] | None = None
        self._comments: list[_Line] = []
        self._lines: list[_Line] = []
        self._head = 0
        self._joins: list[int] = []
        """The lines that belong to the input only because it was unfinished."""

    @property
    def in_block(self) -> bool:
        return self._block is not None

    @property
    def wants_more(self) -> bool:
        return self.in_block or self._comment_depth > 0 or self._is_unfinished()

    def read(self, lines: Iterable[str | None]) -> Iterator[Input]:
        """All inputs. None among the lines says that the next one will be a while."""
        for line in lines:
            yield from self._pause() if line is None else self.feed(line)
        if self._block is not None:
            self._lines, self._block = self._block[:1], None
        yield from self._flush()
        if self._comment_depth and self._comments:
            # The parser is the one to say that a comment is never closed.
            yield Input("declarations", self._excerpt(self._comments), 0)

    def feed(self, text: str) -> list[Input]:
        self._number += 1
        if self._block is not None:
            return self._feed_block(text)
        trails = self._comment_depth > 0 and bool(self._lines) and not self._comments
        line = self._scan(text)
        if trails:
            # The line is inside a comment that began beside the input's own text.
            self._lines.append(line)
            return []
        if not line.code:
            self._comments.append(line)
            return []
        if self._lines and self._continues(line):
            self._lines += [*self._comments, line]
            self._comments = []
            is_short = len(self._lines) <= _ARGUED_LINES
            return self._flush() if is_short and self._is_whole_command() else []
        whole = self._flush()
        if line.code == ":{":
            self._block, self._comments = [line], []
            return whole
        self._lines, self._head, self._comments = [*self._comments, line], len(self._comments), []
        return whole + (self._flush() if self._is_whole_command() else [])

    def _feed_block(self, text: str) -> list[Input]:
        assert self._block is not None
        if text.strip() != ":}":
            self._block.append(_Line(self._number, text, text, 0, 0))
            return []
        lines, self._block = self._block[1:], None
        return [Input("block", self._excerpt(lines), 0)] if lines else []

    def _pause(self) -> list[Input]:
        """A program at the other end of a pipe may be waiting for a term's value."""
        if not self._lines or self.wants_more:
            return []
        if self._joins and not self._belong_together():
            return self._flush(keep_last=True) + self._pause()
        is_term = classify(_without_let(self._code())) == "term"
        return self._flush() if self._is_whole_command() or is_term else []

    def _scan(self, text: str) -> _Line:
        code = text
        if self._comment_depth or not is_command(text.strip()):
            code, self._comment_depth = _blank_comments(text, self._comment_depth)
        start = len(code) - len(code.lstrip())
        return _Line(self._number, text, code.strip(), start, len(text[:start].expandtabs()))

    def _continues(self, line: _Line) -> bool:
        if is_command(line.code) and not re.match(_TYPE_ANNOTATION, line.code):
            return False
        if line.indent > self._lines[self._head].indent:
            return True
        if re.match(_CANNOT_BEGIN, line.code):
            # A whole term is still answered if what follows it turns out to be a stray sign.
            is_term = len(self._lines) <= _ARGUED_LINES and classify(self._code()) == "term"
            if is_term and not self._is_unfinished() and not re.match(_BEGINS_BODY, line.code):
                self._joins.append(len(self._lines))
            return True
        # Asking for each line of a very long input would take quadratic time.
        if len(self._joins) < _ARGUED_LINES and not self._awaits(line):
            return False
        self._joins.append(len(self._lines))
        return True

    def _awaits(self, line: _Line) -> bool:
        if not self._is_unfinished():
            return False
        if not line.code[0].isalpha() or classify(line.code) == "term":
            return True
        # What looks like a definition may be the next binding of a let.
        longer = self._laid_out([*self._lines, line], [*self._joins, len(self._lines)])
        return "in" in line.code.split() or is_unfinished("\n".join(longer))

    def _is_whole_command(self) -> bool:
        return is_command(self._lines[self._head].code) and not self._is_unfinished()

    def _is_unfinished(self) -> bool:
        if not self._lines:
            return False
        if is_command(self._lines[self._head].code):
            return is_unfinished_command(self._code())
        if (
            len(self._lines) == self._head + 1
            and (bare := _without_let(self._code())) != self._code()
        ):
            return is_unfinished(bare)
        text = "\n".join(self._laid_out(self._lines, self._joins))
        if classify(text) == "term" and re.search(_TYPE_NAME, text):
            # The head of a classic definition is known by its types, before its turnstile comes.
            return is_unfinished(text) or is_unfinished(text + "\n |-")
        return is_unfinished(text)

    def _code(self) -> str:
        return "\n".join(line.text for line in self._lines[self._head :])

    def _flush(self, keep_last: bool = False) -> list[Input]:
        lines, joins = self._lines, self._joins
        if not lines:
            return []
        inputs, again = [self._input(lines, joins)], []
        if joins and not self._belong_together():
            if len(joins) <= _REREAD_LINES:
                inputs, again = [self._input(lines[: joins[0]], [])], lines[joins[0] :]
            else:
                inputs = [self._input(piece, []) for piece in self._pieces()]
        self._lines, self._head, self._joins = [], 0, []
        if again:
            rest = Reader(self._name, again[0].number, script=self._script)
            inputs += [each for line in again for each in rest.feed(line.text)]
            if keep_last:
                self._lines, self._head, self._joins = rest._lines, rest._head, rest._joins
            else:
                inputs += rest._flush()
        return inputs

    def _pieces(self) -> list[list[_Line]]:
        cuts = [0, *self._joins, len(self._lines)]
        return [self._lines[start:end] for start, end in pairwise(cuts)]

    def _belong_together(self) -> bool:
        """Whether the lines at the margin really are the rest of the unfinished input."""
        if self._is_unfinished() or not _parses(self._input(self._lines, self._joins)):
            return False
        if not self._script:
            return True
        bound: set[str] = set()
        for index, piece in enumerate(self._pieces()):
            code = " ".join(line.code for line in piece)
            if index and (
                bound.intersection(re.findall(_WORD, code))
                or any(re.match(_CANNOT_BEGIN, line.code) for line in piece)
                or not _parses(self._input(piece, []))
            ):
                return True
            for names in re.findall(_BINDER, code):
                bound.update(re.findall(_WORD, "".join(names)))
        return False

    def _input(self, lines: list[_Line], joins: list[int]) -> Input:
        head = next(index for index, line in enumerate(lines) if line.code)
        text = "\n".join(self._laid_out(lines, joins))
        start = sum(len(line.text) + 1 for line in lines[:head]) + lines[head].start
        if is_command(lines[head].code):
            return Input("command", Excerpt(self._name, text, lines[0].number), start)
        source = Excerpt(self._name, text[:start] + _without_let(text[start:]), lines[0].number)
        return Input("term" if classify(source.text) == "term" else "declarations", source, start)

    def _laid_out(self, lines: list[_Line], joins: list[int]) -> list[str]:
        """The lines, indented where the layout rule would take them for a new definition."""
        texts = [line.text for line in lines]
        if joins and classify("\n".join(texts)) != "term":
            margin = " " * (lines[self._head].indent + 2)
            for index in range(joins[0], len(texts)):
                texts[index] = margin + texts[index].expandtabs()
        return texts

    def _excerpt(self, lines: list[_Line]) -> Excerpt:
        return Excerpt(self._name, "\n".join(line.text for line in lines), lines[0].number)


def wants_more(text: str, *, insisting: bool = False) -> bool:
    """Whether typed text goes on in another line. One who insists can end all but a block."""
    reader = Reader("")
    for line in text.split("\n"):
        reader.feed(line)
    return reader.in_block if insisting else reader.wants_more


def _without_let(text: str) -> str:
    """`let x = …` without its `in` is the definition of x. The columns stay as they are."""
    word = re.match(r"(\s*)let(?=[ \t]+[^\W\d])", text)
    if not word:
        return text
    depth = 0
    for token in tokenize(Span(Source("", text), 0, len(text))):
        depth += (token.type == "LET") - (token.type == "IN")
        if not depth:
            return text
    bare = f"{word[1]}   {text[word.end() :]}"
    return text if classify(bare) == "term" else bare


def _parses(given: Input) -> bool:
    source = given.source
    if given.kind == "declarations":
        declarations = parse_module(source).declarations
        return not any(isinstance(each, tree.Unparsed) for each in declarations)
    span = Span(source, given.start, len(source.text))
    return all(map(is_subject, subjects_of(span) if given.kind == "command" else [span]))


def _blank_comments(text: str, depth: int) -> tuple[str, int]:
    """A line with spaces for its comments, and how many comments are open at its end."""
    code, position = "", 0
    for sign in re.finditer(_COMMENT_SIGN, text):
        code += " " * (sign.start() - position) if depth else text[position : sign.start()]
        position = sign.start()
        if sign[0] == "--" and not depth:
            return code, 0
        if sign[0] == "{-":
            depth += 1
        elif sign[0] == "-}" and depth:
            depth -= 1
            code, position = code + "  ", sign.end()
    return code if depth else code + text[position:], depth
