"""The words, paths and subjects after a command's name."""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from qmlrepl.errors import Label, QmlError, nearest
from qmlrepl.files import with_home
from qmlrepl.recursion import deep_recursion
from qmlrepl.shell.command_context import Flag
from qmlrepl.source import Span
from qmlrepl.syntax.input_kinds import split_at_commas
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


def two_subjects(argument: Span, command: str, example: str) -> tuple[Span, Span]:
    spans = [subject(part(span)) for span in split_at_commas(argument)]
    if len(spans) != 2 or not all(span.text for span in spans):
        hint = f"Put a comma between them, as in {command} {example}"
        raise misuse(f"{command} compares two subjects", argument, hint)
    return spans[0], spans[1]


def split_options(span: Span, command: str, flags: Sequence[Flag]) -> tuple[dict[str, Word], Span]:
    """The options at the start and at the end of a span, and what stands between them."""
    options, rest = leading_options(span, command, flags)
    if trailing := re.search(r"\s--[a-z]", rest.text):
        last, extra = leading_options(part(rest, trailing.start()), command, flags)
        options |= last
        if extra.text and not extra.text.startswith("--"):
            hint = "Put the options first, or last."
            raise misuse("an option cannot stand inside the subject", extra, hint)
        rest = part(rest, 0, trailing.start())
    return options, rest


def leading_options(
    span: Span, command: str, flags: Sequence[Flag]
) -> tuple[dict[str, Word], Span]:
    options: dict[str, Word] = {}
    known = {flag.name: flag for flag in flags}
    while found := re.match(r"(--[a-z][\w-]*)=?", span.text):
        name, written = found[1], part(span, 0, found.end(1))
        if name not in known:
            meant = nearest(name, known)
            hint = f"Did you mean {meant}?" if meant else f"There are {', '.join(known)}."
            raise misuse(f"{command} has no option {name}", written, hint)
        span, options[name] = part(span, found.end()), Word(name, written)
        if not known[name].value:
            if found[0].endswith("="):
                raise misuse(f"{name} takes no value", written)
        elif not span.text or span.text.startswith("--"):
            raise misuse(f"{name} needs a value", written, f"It gives {known[name].summary}.")
        else:
            options[name], span = first_word(span)
    return options, span
