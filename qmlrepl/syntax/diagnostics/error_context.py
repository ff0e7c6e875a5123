"""The place where the parser stopped, and its surroundings."""

from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span
from qmlrepl.syntax.lalr_driver import END, Stuck
from qmlrepl.syntax.layout import Chunk
from qmlrepl.syntax.tokens import OPENERS, Token

_CONSTRUCTS = frozenset({"LET", "IF", "IFO", "LAMBDA", *OPENERS})
_LAST_PARTS = {"IN": "LET", "ELSE": "IF", "ARROW": "LAMBDA"}
_LONGEST_QUOTE = 30


class Site:
    def __init__(self, stuck: Stuck, chunk: Chunk) -> None:
        self.stuck = stuck
        self.chunk = chunk
        self.token = stuck.token
        self.kind = stuck.token.type if stuck.token else END
        self.goal = stuck.pending[0].type
        tokens = chunk.all_tokens()
        index = tokens.index(stuck.token) if stuck.token else len(tokens)
        self.before = [token for token in tokens[:index] if not token.is_implied]
        self.after = tokens[index:]
        self.previous = self.before[-1] if self.before else None
        self.open = _open_constructs(stuck.pending)
        """The brackets and keywords that still wait for a later part, outermost first."""
        self.opener = self.open[-1] if self.open else None

    @property
    def at_end(self) -> bool:
        """Whether the declaration or binding ended too soon."""
        return self.token is None or self.token.is_implied

    @property
    def can_end(self) -> bool:
        """Whether what stands before this place is a whole term or type."""
        return self.stuck.accepts("*")

    @property
    def what(self) -> str:
        return "input" if self.goal == "SUBJECT" else "definition"

    @property
    def span(self) -> Span:
        """The unexpected token, or the last one before an unexpected end."""
        token = self.token if self.token and not self.at_end else self.before[-1]
        return self.span_of(token)

    @property
    def found(self) -> str:
        if self.token is None:
            return "`;`" if self.chunk.closed else f"the end of the {self.what}"
        return "the next binding" if self.at_end else self.quote(self.token)

    def has_passed(self, kind: str) -> bool:
        """Whether an unfinished production holds a token of this kind."""
        return any(token.type == kind for token in self.stuck.pending)

    def comes_later(self, opener: Token, kind: str) -> bool:
        """Whether the rest of the text has a token of this kind to spare for an open construct."""
        family = _family(opener)
        waiting = sum(_family(token) == family for token in self.open)
        for token in self.after:
            waiting += (_family(token) == family) - (token.type == kind)
        return waiting <= 0

    def span_of(self, token: Token) -> Span:
        return Span(self.chunk.source, token.start, token.end)

    def text(self, token: Token) -> str:
        text = " ".join(self.span_of(token).text.split())
        return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"

    def quote(self, token: Token) -> str:
        return f"`{self.text(token)}`"

    def label(self, token: Token, text: str) -> Label:
        return Label(self.span_of(token), text)

    def error(self, message: str, text: str, *others: Label, hint: str) -> QmlError:
        """A syntax error here, with `text` on the first label."""
        first = Label(self.span, f"{text} after this" if self.at_end else text)
        labels = [label for label in others if label.span != first.span]
        return QmlError("syntax", message, first, *labels, hint=hint)


def _open_constructs(pending: list[Token]) -> list[Token]:
    constructs: list[Token] = []
    for token in pending:
        if token.type in _CONSTRUCTS:
            constructs.append(token)
        elif constructs and _is_last_part(token, constructs[-1]):
            constructs.pop()
    return constructs


def _is_last_part(token: Token, opener: Token) -> bool:
    if opener.type in OPENERS:
        return OPENERS[opener.type] == token.type
    return _LAST_PARTS.get(token.type) == _family(opener)


def _family(token: Token) -> str:
    return {"IFO": "IF", "WEAKEN": "["}.get(token.type, token.type)
