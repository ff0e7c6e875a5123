"""Layout: cut the tokens into declarations, and mark the bindings and loops of each `let`."""

from collections.abc import Callable, Iterable, Iterator

from qmlrepl import limits
from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Source, Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.columns import Column, Columns
from qmlrepl.syntax.tokens import CLOSERS, OPENERS, Token

_MOST_STRAYS = 1_000
_LONG = 500
"""From so many tokens, the lines of a declaration can be expected to repeat their shapes."""

_ALWAYS_CONTINUE = frozenset({"THEN", "ELSE", "IN", *CLOSERS})
_IN_CLASSIC_HEAD = frozenset({"(", ",", "TYPE", "*", "TURNSTILE"})
_ENDS_OF_TYPE = frozenset({"TYPE", ")", "NUMBER"})
_ENDS_OF_OPERAND = frozenset({"NAME", "NUMBER", "KET", *CLOSERS})
_OPERATORS = frozenset({"*", "/", "^", "COMPLEX", "-", "+", "COMPARISON", "ARROW"})
_CONNECTIVES = frozenset({"AND", "OR", "APPEND"})
_BEFORE_BINDING = frozenset({"LET", ";", "LOOP_COLON", "INDENT"})
_WITHOUT_EFFECT = frozenset({"NAME", "NUMBER", "KET", "TYPE"})
_OPENING = frozenset({"LET", "IF", "IFO", "INDENT", *OPENERS})


class _Block:
    """The bindings of an open `let`, or of a loop whose body is indented."""

    def __init__(self, level: int, loop: Column | None = None) -> None:
        self.level = level
        """How many brackets and keywords are open around a binding."""
        self.loop = loop
        """The column of the `for`, if this is its body."""
        self.column: Column | None = None
        """The column of the first binding."""
        self.last_for: Column | None = None
        """The column of the latest binding that began with `for`."""
        self.awaited: str | None = None
        """What that loop's head still lacks: its IN, then its `:`."""


class Chunk:
    """The tokens of one declaration or subject, and what layout has learnt about them."""

    def __init__(self, source: Source, columns: Columns) -> None:
        self.source = source
        self.tokens: list[Token] = []
        self.sign: str | None = None
        """The first `=`, TURNSTILE or `:` outside brackets and `let`."""
        self.classic = False
        self.intruder: Token | None = None
        """The start of the next declaration, where this one lacks its `;`."""
        self.closed = False
        """Whether a `;` has ended it."""
        self.fault: QmlError | None = None
        """A limit that it has passed."""
        self.is_hopeless = False
        """Whether to stop reading: this is past a limit, or plainly not QML."""
        self._strays = 0
        self._has_loops = False
        self._columns = columns
        self._blocks: list[_Block] = []
        self._open: list[int] = []  # The depth outside each open bracket, let and if.
        self._depth = 0
        self._chain = 0  # Operators in a row, each of which deepens the tree.
        self._in_type = False
        self._exponent: int | None = None  # How much was open before the bracket in `Q2^(`.

    @property
    def span(self) -> Span:
        return Span(self.source, self.tokens[0].start, self.tokens[-1].end)

    @property
    def goal(self) -> str:
        """What the parser is to read these tokens as, if they are a declaration."""
        if self.classic:
            return "CLASSIC"
        is_import = self.sign is None and _is_word(self.tokens[0], "import")
        return "IMPORT" if is_import else "PAPER"

    @property
    def is_import(self) -> bool:
        """Whether this starts with a whole import."""
        kinds = [token.type for token in self.tokens[1:3]]
        has_form = kinds in (["NAME"], ["NAME", ";"]) or kinds[:1] == ["STRING"]
        return has_form and _is_word(self.tokens[0], "import")

    def all_tokens(self) -> list[Token]:
        return [*self.tokens, self.intruder] if self.intruder else self.tokens

    @property
    def is_nested(self) -> bool:
        """Whether a bracket, `let` or `if` is open."""
        return bool(self._open)

    @property
    def is_in_let(self) -> bool:
        """Whether a `let` still waits for its `in`."""
        return bool(self._blocks)

    def ends_at_semicolon(self) -> bool:
        # After the type of a classic definition, an open let is a mistake that should not spread.
        return not self._blocks or (self.classic and self._in_type)

    def ends_before_line(self, token: Token, margin: Column) -> bool:
        """Whether the line that begins with `token` belongs to the next declaration."""
        last = self.tokens[-1].type
        if self.classic:
            if token.type == "NAME" and self._in_type and last in _ENDS_OF_TYPE:
                self.intruder = token
            return self.intruder is not None
        if token.type in _ALWAYS_CONTINUE or not margin.matches(self._columns.at(token.start)):
            return False
        may_be_classic = self.sign is None and (token.type in _IN_CLASSIC_HEAD or last == "(")
        return not may_be_classic

    def goes_on_with_long_let(self, token: Token) -> bool:
        """Whether the line that begins with `token` lines up with the bindings of one."""
        if len(self.tokens) < _LONG or self.classic or not self._blocks:
            return False
        block = self._blocks[-1]
        return block.level == len(self._open) and block.column == self._columns.at(token.start)

    def add(self, token: Token, begins_line: bool) -> None:
        if self._blocks:
            block = self._blocks[-1]
            if begins_line or block.column is None or token.type == "IN":
                self._separate_bindings(token, begins_line)
            if self._has_loops or (token.type == "NAME" and token.value.name == "for"):
                self._has_loops = True
                self._mark_loop(token)
        if token.type == "ARROW_O":
            token = self._resolve_arrow_o(token)
        if token.type not in _WITHOUT_EFFECT:
            self._follow(token.type)
            if self._depth > limits.NESTING or self._chain > limits.NESTING:
                self.fault = _too_deep(Span(self.source, token.start, token.end))
                self.is_hopeless = True
        self.tokens.append(token)

    def _separate_bindings(self, token: Token, begins_line: bool) -> None:
        """Put in the `;`, INDENT and DEDENT that the place of this token stands for."""
        block = self._blocks[-1]
        if block.column is None:
            block.column = self._columns.at(token.start)
        elif token.type == "IN" and block.awaited != "IN":
            while self._blocks[-1].loop:
                self._imply("DEDENT", self.tokens[-1].end)
        elif begins_line and token.type not in _ALWAYS_CONTINUE:
            self._begin_line(self._columns.at(token.start), token.start)

    def _begin_line(self, column: Column, start: int) -> None:
        block = self._blocks[-1]
        if self._last() == "LOOP_COLON":
            assert block.last_for
            if not column.is_right_of(block.last_for):
                return self._imply(";", start)  # The parser will miss the body.
            self._imply("INDENT", start)
            self._blocks.append(_Block(len(self._open), block.last_for))
            self._blocks[-1].column = column
            return None
        has_left_loop = False
        while block.loop and block.level == len(self._open) and not column.is_right_of(block.loop):
            self._imply("DEDENT", self.tokens[-1].end)
            block, has_left_loop = self._blocks[-1], True
        assert block.column
        if block.loop:
            begins_binding = block.level == len(self._open) and not column.is_right_of(block.column)
        else:
            begins_binding = not self.classic and block.column.matches(column)
        return self._imply(";", start) if begins_binding or has_left_loop else None

    def _imply(self, kind: str, offset: int) -> None:
        self._follow(kind)
        self.tokens.append(Token(kind, offset, offset))

    def _mark_loop(self, token: Token) -> None:
        """Give the words of `for p in xs:` kinds of their own. `for = t` binds a variable."""
        block, last = self._blocks[-1], self.tokens[-1]
        if last.type in _BEFORE_BINDING:
            block.awaited = None
            if last.type != "LOOP_COLON" and _is_word(token, "for"):
                block.last_for = self._columns.at(token.start)
        elif token.type == block.awaited and block.level == len(self._open):
            token.type, block.awaited = (
                ("LOOP_IN", ":") if token.type == "IN" else ("LOOP_COLON", None)
            )
        elif (
            token.type in ("NAME", "(")
            and _is_word(last, "for")
            and self.tokens[-2].type in _BEFORE_BINDING
        ):
            last.type, block.awaited = "FOR", "IN"

    def _resolve_arrow_o(self, token: Token) -> Token:
        """An arrow in a type. Elsewhere, add a minus and give the name `o`."""
        if (self._in_type and self._exponent is None) or self._last() == "TYPE":
            return Token("ARROW", token.start, token.end)
        name = tree.Name(Span(self.source, token.start + 1, token.end), "o")
        self.tokens.append(Token("-", token.start, token.start + 1, "-"))
        return Token("NAME", token.start + 1, token.end, name)

    def _follow(self, kind: str) -> None:
        """Keep track of what is open, and of whether this is a type."""
        if kind in _OPENING:
            self._enter(kind)
        elif kind in CLOSERS or kind in ("IN", "ELSE", "DEDENT"):
            self._leave(kind)
        elif kind in _OPERATORS:
            parts_terms = kind in ("+", "-", "COMPARISON") and self._last() in _ENDS_OF_OPERAND
            self._chain = 0 if parts_terms else self._chain + 1
        elif kind in (",", ";", "THEN"):
            self._depth = self._open[-1] + 1 if self._open else 0
            self._chain = 0
        elif kind in ("LAMBDA", "LOOP_COLON"):
            self._depth += 1
        elif kind in _CONNECTIVES:
            self._depth, self._chain = self._depth + 1, 0
        elif kind == "!":
            is_chained = self._last() in CLOSERS or (
                self.tokens[-2:-1] and self.tokens[-2].type == "!"
            )
            self._chain += bool(is_chained)
        elif kind == "STRAY":
            self._strays += 1
            self.is_hopeless = self._strays > _MOST_STRAYS
        elif kind in ("=", "TURNSTILE", ":"):
            self._pass_sign(kind)

    def _enter(self, kind: str) -> None:
        if kind == "LET":
            self._blocks.append(_Block(len(self._open) + 1))
        elif self._in_type and self._exponent is None and self._last() == "^":
            self._exponent = len(self._open)
        self._chain += kind in ("[", "WEAKEN")
        self._open.append(self._depth)
        self._depth += 1

    def _leave(self, kind: str) -> None:
        if kind in ("IN", "DEDENT") and self._blocks:
            self._blocks.pop()
        if self._open:
            # What follows `in` or `else` is still inside.
            self._depth = self._open.pop() + (kind not in CLOSERS)
        if self._exponent == len(self._open):
            self._exponent = None

    def _pass_sign(self, kind: str) -> None:
        if self.sign is None and not self._open:
            self.sign = kind
            self.classic = kind == "TURNSTILE"
        self._in_type = kind == ":" and (self.classic or not self._open)

    def _last(self) -> str | None:
        return self.tokens[-1].type if self.tokens else None


def declarations(
    source: Source,
    tokens: Iterable[Token],
    read_ahead: Callable[[Token], list[tree.Binding]] = lambda _: [],
) -> Iterator[Chunk]:
    """The chunks of a file. A hopeless one is the last.

    `read_ahead` may take whole lines of a long `let` out of the tokens. Their bindings become the
    value of a `;`.
    """
    text = source.text
    columns = Columns(text)
    chunk = Chunk(source, columns)
    margin, end = None, 0
    for token in tokens:
        begins_line = text.find("\n", end, token.start) >= 0
        end = token.end
        if margin is None:
            margin = columns.at(token.start)
        if chunk.closed or (begins_line and chunk.tokens and chunk.ends_before_line(token, margin)):
            yield chunk
            chunk = Chunk(source, columns)
        if token.type == ";" and chunk.ends_at_semicolon():
            chunk.closed = bool(chunk.tokens)
        elif begins_line and chunk.goes_on_with_long_let(token) and (taken := read_ahead(token)):
            chunk.add(Token(";", token.start, token.start, taken), begins_line=False)
        else:
            chunk.add(token, begins_line)
            if chunk.is_hopeless:
                break
    if chunk.tokens:
        yield chunk


def subject(source: Source, tokens: Iterable[Token]) -> Chunk:
    """The one chunk of a term, in which only `let` has layout."""
    chunk = Chunk(source, Columns(source.text))
    end = 0
    for token in tokens:
        chunk.add(token, source.text.find("\n", end, token.start) >= 0)
        end = token.end
        if chunk.is_hopeless:
            break
    if chunk.tokens and chunk.tokens[-1].type == ";" and not chunk.is_nested:
        chunk.tokens.pop()
    return chunk


def _is_word(token: Token, word: str) -> bool:
    return token.type == "NAME" and token.value.name == word


def _too_deep(span: Span) -> QmlError:
    return QmlError(
        "limit",
        f"this nests more than {limits.NESTING:,} deep",
        Label(span, "the limit is passed here"),
        hint="Name the parts in the bindings of one let, or repeat with a family.",
    )
