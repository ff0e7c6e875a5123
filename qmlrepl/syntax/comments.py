"""The comment that belongs to a declaration."""

from bisect import bisect_left

from qmlrepl.source import Span
from qmlrepl.syntax.lexer import BLANKS


def comment_of(declaration: Span, comments: list[Span]) -> str:
    """The text of the comments directly above a declaration, or else of one on its first line."""
    if not comments:
        return ""
    after = bisect_left(comments, declaration.start, key=lambda comment: comment.start)
    chosen = _above(declaration, comments, after)
    if not chosen and after < len(comments) and comments[after].line == declaration.line:
        chosen = comments[after : after + 1] if _begins_line(declaration) else []
    return "\n".join(_text(comment.text) for comment in chosen).strip()


def _above(declaration: Span, comments: list[Span], after: int) -> list[Span]:
    text, first, start = declaration.source.text, after, declaration.start
    while first and _is_one_line_break(text, comments[first - 1].end, start):
        if not _begins_line(comments[first - 1]):
            break
        first -= 1
        start = comments[first].start
    return comments[first:after]


def _is_one_line_break(text: str, start: int, end: int) -> bool:
    return _start_of_blanks(text, end) <= start and text.count("\n", start, end) <= 1


def _begins_line(span: Span) -> bool:
    start = _start_of_blanks(span.source.text, span.start)
    return start == 0 or "\n" in span.source.text[start : span.start]


def _start_of_blanks(text: str, end: int) -> int:
    while end and text[end - 1] in BLANKS:
        end -= 1
    return end


def _text(comment: str) -> str:
    """Without the markers, Haddock's bar among them, and without the common indent."""
    if comment.startswith("--"):
        return comment.lstrip("-").removeprefix(" ").removeprefix("| ").rstrip()
    first, *rest = comment[2:-2].split("\n")
    indent = min((len(line) - len(line.lstrip()) for line in rest if line.strip()), default=0)
    lines = [first.strip().removeprefix("| "), *(line[indent:].rstrip() for line in rest)]
    return "\n".join(lines).strip()
