"""The words, paths and subjects after a command's name."""

import os
import re
from typing import NamedTuple

from qmlrepl.errors import Label, QmlError
from qmlrepl.files import with_home
from qmlrepl.recursion import deep_recursion
from qmlrepl.source import Span
from qmlrepl.syntax.parser import parse_subject

QUOTES = {'"': '"”', "'": "'’", "“": '”"', "‘": "’'", "„": "“”"}
"""Each opening quote, with those that close it."""


class Word(NamedTuple):
    """`text` is the word without its quotes."""

    text: str
    span: Span

    @property
    def path(self) -> str:
        return with_home(self.text)


def misuse(message: str, span: Span, hint: str | None = None) -> QmlError:
    return QmlError("syntax", message, Label(span), hint=hint)


def part(span: Span, start: int = 0, end: int | None = None) -> Span:
    """A piece of a span, by offsets into its text, without the space around it."""
    text = span.text[start:end]
    first = span.start + start + len(text) - len(text.lstrip())
    return Span(span.source, first, first + len(text.strip()))


def first_word(span: Span) -> tuple[Word, Span]:
    """The first word of a span that is not empty, and the rest.

    A quote counts only at the start and the end of a word, so `bob's.qml` needs none.
    """
    text = span.text
    if text[0] in QUOTES:
        found = re.match(rf".(.*?)[{QUOTES[text[0]]}](?!\S)", text) or re.match(
            rf".(.*?)[{QUOTES[text[0]]}]", text
        )
        if not found:
            raise misuse("this quote is never closed", part(span, 0, 1))
        word = found[1]
    else:
        found = re.match(r"(?:\\ |\S)+", text)
        assert found
        word = found[0].replace("\\ ", " ")
    return Word(word, part(span, 0, found.end())), part(span, found.end())


def words(span: Span) -> list[Word]:
    found = []
    while span.text:
        word, span = first_word(span)
        found.append(word)
    return found


def paths(span: Span) -> list[Word]:
    """File names. The name of a file that exists needs no quotes for its spaces."""
    whole = Word(span.text, span)
    if span.text and (os.path.exists(whole.path) or os.path.isfile(whole.path + ".qml")):
        return [whole]
    return words(span)


def one_path(span: Span) -> Word:
    """All of an argument as one file name, with or without quotes."""
    if span.text[0] not in QUOTES:
        return Word(span.text.replace("\\ ", " "), span)
    word, rest = first_word(span)
    if rest.text:
        raise misuse("only one file can be given here", rest)
    return word


def subject(span: Span) -> Span:
    """A subject, without the quotes that the Haskell compiler's users put around it."""
    text = span.text
    if len(text) > 1 and text[-1] in QUOTES.get(text[0], ""):
        return part(span, 1, -1)
    return span


def place(error: QmlError, span: Span) -> QmlError:
    """Give an error that has no place of its own the place of an argument."""
    if not error.labels:
        error.labels = (Label(span),)
    return error


def is_subject(span: Span) -> bool:
    try:
        with deep_recursion():
            parse_subject(span)
    except QmlError:
        return False
    return True
