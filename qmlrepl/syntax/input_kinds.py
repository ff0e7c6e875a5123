"""What a shell must know about its input before it parses it."""

from typing import Literal

from qmlrepl import limits
from qmlrepl.errors import QmlError
from qmlrepl.source import Source, Span
from qmlrepl.syntax import layout
from qmlrepl.syntax.lalr_driver import Stuck, parse
from qmlrepl.syntax.lexer import BLANKS, tokenize
from qmlrepl.syntax.tokens import CLOSERS, OPENERS


def classify(text: str) -> Literal["definition", "signature", "term"]:
    """A definition has `=` or `|-` outside brackets and `let`; else a signature has `:` there.

    An import counts as a definition. The `in` of a loop does not end its `let`.
    """
    span = _whole(text)
    chunk = layout.subject(span.source, tokenize(span))
    if chunk.is_import:
        return "definition"
    brackets, lets, has_colon = 0, 0, False
    for token in chunk.tokens:
        kind = token.type
        brackets = max(brackets + (kind in OPENERS) - (kind in CLOSERS), 0)
        lets = max(lets + (kind == "LET") - (kind == "IN"), 0)
        if brackets + lets > limits.NESTING:
            break
        if not brackets and not lets:
            if kind in ("=", "TURNSTILE"):
                return "definition"
            has_colon |= kind == ":"
    return "signature" if has_colon else "term"


def is_unfinished(text: str) -> bool:
    """Whether the input is right so far, but needs more: a bracket to close, an `else`, a body."""
    span = _whole(text)
    if classify(text) == "term":
        chunk = layout.subject(span.source, tokenize(span))
        return bool(chunk.tokens) and _ends_early(chunk, "SUBJECT")
    *earlier, last = layout.declarations(span.source, tokenize(span))
    if any(_fault(chunk, chunk.goal) for chunk in earlier):
        return False
    return not last.closed and _ends_early(last, last.goal)


def split_at_commas(span: Span) -> list[Span]:
    """The parts between the commas that stand outside brackets, without surrounding blanks."""
    parts, start, depth = [], span.start, 0
    for token in tokenize(span):
        depth = max(depth + (token.type in OPENERS) - (token.type in CLOSERS), 0)
        if token.type == "," and not depth:
            parts.append(Span(span.source, start, token.start))
            start = token.end
    return [_trimmed(part) for part in (*parts, Span(span.source, start, span.end))]


def _whole(text: str) -> Span:
    # What is too long is refused when it is parsed; there is no need to read it all here.
    text = text[: limits.SOURCE_CHARACTERS].replace("\r\n", "\n").replace("\r", "\n")
    return Span(Source("<prompt>", text), 0, len(text))


def _fault(chunk: layout.Chunk, goal: str) -> Stuck | QmlError | None:
    try:
        parse(chunk, goal)
    except (Stuck, QmlError) as fault:
        return fault
    return None


def _ends_early(chunk: layout.Chunk, goal: str) -> bool:
    fault = _fault(chunk, goal)
    return isinstance(fault, Stuck) and (fault.token is None or fault.token.type == "OPEN_COMMENT")


def _trimmed(span: Span) -> Span:
    text = span.text.lstrip(BLANKS)
    start = span.end - len(text)
    return Span(span.source, start, start + len(text.rstrip(BLANKS)))
