"""Layout: cut the tokens into declarations, and put a `;` between the bindings of a `let`."""

from collections.abc import Iterable, Iterator

from qmlrepl import limits
from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Source, Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.columns import Column, Columns
from qmlrepl.syntax.tokens import CLOSERS, OPENERS, Token

_MOST_STRAYS = 1_000
_ALWAYS_CONTINUE = frozenset({"THEN", "ELSE", "IN", ")"})
_IN_CLASSIC_HEAD = frozenset({"(", ",", "TYPE", "*", "TURNSTILE"})
_ENDS_OF_TYPE = frozenset({"TYPE", ")", "NUMBER"})
_ENDS_OF_OPERAND = frozenset({"NAME", "NUMBER", "KET", *CLOSERS})
_OPERATORS = frozenset({"*", "/", "^", "COMPLEX", "-", "+", "COMPARISON", "ARROW"})
_WITHOUT_EFFECT = frozenset({"NAME", "NUMBER", "KET", "TYPE"})
_OPENING = frozenset({"LET", "IF", "IFO", *OPENERS})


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
        self._strays = 0
        self._columns = columns
        self._lets: list[Column | None] = []  # The column of each open let's bindings.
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
        return "CLASSIC" if self.classic else "PAPER"

    def all_tokens(self) -> list[Token]:
        return [*self.tokens, self.intruder] if self.intruder else self.tokens

    @property
    def is_nested(self) -> bool:
        """Whether a bracket, `let` or `if` is open."""
        return bool(self._open)

    @property
    def is_in_let(self) -> bool:
        """Whether a `let` still waits for its `in`."""
        return bool(self._lets)

    @property
    def is_hopeless(self) -> bool:
        """Whether to stop reading: this is past a limit, or plainly not QML."""
        return self.fault is not None or self._strays > _MOST_STRAYS

    def ends_at_semicolon(self) -> bool:
        # After the type of a classic definition, an open let is a mistake that should not spread.
        return not self._lets or (self.classic and self._in_type)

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

    def add(self, token: Token, begins_line: bool) -> None:
        if self._lets and not self.classic:
            self._separate_bindings(token, begins_line)
        if token.type == "ARROW_O":
            token = self._resolve_arrow_o(token)
        if token.type not in _WITHOUT_EFFECT:
            self._follow(token.type)
            if self._depth > limits.NESTING or self._chain > limits.NESTING:
                self.fault = _too_deep(Span(self.source, token.start, token.end))
        self.tokens.append(token)

    def _separate_bindings(self, token: Token, begins_line: bool) -> None:
        column = self._lets[-1]
        if column is None:
            self._lets[-1] = self._columns.at(token.start)
        elif (
            begins_line
            and token.type not in _ALWAYS_CONTINUE
            and column.matches(self._columns.at(token.start))
        ):
            self._follow(";")
            self.tokens.append(Token(";", token.start, token.start))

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
        elif kind in CLOSERS or kind in ("IN", "ELSE"):
            self._leave(kind)
        elif kind in _OPERATORS:
            parts_terms = kind in ("+", "-", "COMPARISON") and self._last() in _ENDS_OF_OPERAND
            self._chain = 0 if parts_terms else self._chain + 1
        elif kind in (",", ";", "THEN"):
            self._depth = self._open[-1] + 1 if self._open else 0
            self._chain = 0
        elif kind == "LAMBDA":
            self._depth += 1
        elif kind == "STRAY":
            self._strays += 1
        elif kind in ("=", "TURNSTILE", ":"):
            self._pass_sign(kind)

    def _enter(self, kind: str) -> None:
        if kind == "LET":
            self._lets.append(None)
        elif self._in_type and self._exponent is None and self._last() == "^":
            self._exponent = len(self._open)
        self._chain += kind in ("[", "WEAKEN")
        self._open.append(self._depth)
        self._depth += 1

    def _leave(self, kind: str) -> None:
        if kind == "IN" and self._lets:
            self._lets.pop()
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


def declarations(source: Source, tokens: Iterable[Token]) -> Iterator[Chunk]:
    """The chunks of a file. A hopeless one is the last."""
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


def _too_deep(span: Span) -> QmlError:
    return QmlError(
        "limit",
        f"this nests more than {limits.NESTING:,} deep",
        Label(span, "the limit is passed here"),
        hint="Name the parts in the bindings of one let, or repeat with a family.",
    )
