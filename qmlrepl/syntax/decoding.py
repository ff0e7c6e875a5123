"""Bytes to source text, however an editor saved them."""

import codecs
import os
import re
from contextlib import suppress

from qmlrepl import limits
from qmlrepl.errors import QmlError
from qmlrepl.files import cause_of, require_regular
from qmlrepl.source import Source, Span

# UTF-32 stands first, because its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
)
_DOCUMENTS = (
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "a rich text document"),
    (b"PK\x03\x04", "binary: a ZIP archive or an office document"),
)
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(28, 32)])
_CHARACTERS_PER_CONTROL = 20
"""A file with more control characters than one in so many is binary."""

_MOST_BYTES_PER_CHARACTER = 4
_SAVE_AS_TEXT = "Save the program as plain text in UTF-8."


def read_source(path: str | os.PathLike[str]) -> Source:
    """The text of a file, under the name it was asked for by."""
    name = os.fspath(path)
    most = (limits.SOURCE_CHARACTERS + 1) * _MOST_BYTES_PER_CHARACTER
    try:
        # Asked before opening, since opening a pipe would wait for a writer.
        status = os.stat(name)
        require_regular(status.st_mode)
        if status.st_size > most:
            raise _too_long(name, f"{status.st_size:,} bytes")
        with open(name, "rb") as file:
            data = file.read()
    except (OSError, ValueError) as error:
        raise QmlError("file", f"cannot read {name}: {cause_of(error)}") from None
    return text_source(name, decode(name, data))


def text_source(name: str, text: str) -> Source:
    """A source whose lines end in LF, without a byte-order mark or the DOS end-of-file mark."""
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if len(text) > limits.SOURCE_CHARACTERS:
        raise _too_long(name, f"{len(text):,} characters")
    return Source(name, text)


def span_of(text: str | Span, name: str) -> Span:
    """All of a text, as a source of that name. A span keeps its own place."""
    if isinstance(text, Span):
        return text
    source = text_source(name, text)
    return Span(source, 0, len(source.text))


def decode(name: str, data: bytes) -> str:
    """The text in UTF-8, UTF-16, UTF-32 or cp1252; `name` is for the message if it is none."""
    for start, what in _DOCUMENTS:
        if data.startswith(start):
            raise _not_text(name, f"it is {what}")
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            text = _decode_marked(name, data[len(mark) :], encoding)
            break
    else:
        text = _decode_wide(data) if b"\0" in data else _decode_narrow(name, data)
    if "\0" in text:
        raise _has_zeros(name, text)
    return text


def _decode_marked(name: str, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding).count("\n") + 1
        raise _not_text(name, f"it is marked as {encoding}, but line {line} is not") from None


def _decode_wide(data: bytes) -> str:
    """UTF-16 or UTF-32 without a mark: the reading that gives text with the most ASCII in it.

    If there is none, the zero bytes stay in the result.
    """
    best, most_ascii = data.decode("latin-1"), len(data) // 16
    for _, encoding in _MARKS:
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            plain = text.encode("ascii", "ignore")
            if len(plain) > most_ascii and not _looks_binary(plain):
                best, most_ascii = text, len(plain)
    return best


def _decode_narrow(name: str, data: bytes) -> str:
    data = data.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if _looks_binary(data):
        raise _binary(name)
    # A file that two editors have worked on can hold both. These are the UTF-8 forms of Latin
    # and Greek letters and of mathematical signs, which are nonsense when read as cp1252.
    pieces = re.split(rb"((?:[\xc2\xc3\xcb\xce\xcf][\x80-\xbf]|\xe2[\x80-\xbf]{2})+)", data)
    texts: list[str] = []
    for index, piece in enumerate(pieces):
        try:
            texts.append(piece.decode("utf-8" if index % 2 else "cp1252"))
        except UnicodeDecodeError as error:
            line = "".join(texts).count("\n") + piece.count(b"\n", 0, error.start) + 1
            raise _not_text(name, f"line {line} is neither UTF-8, UTF-16 nor cp1252") from None
    return "".join(texts)


def _looks_binary(data: bytes) -> bool:
    controls = len(data) - len(data.translate(None, _CONTROL_BYTES))
    return b"\0" in data or controls * _CHARACTERS_PER_CONTROL > len(data)


def _has_zeros(name: str, text: str) -> QmlError:
    """A few zeros in a text have a place, where they can be removed."""
    controls = len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", text))
    if controls * _CHARACTERS_PER_CONTROL > len(text):
        return _binary(name)
    line = len(re.findall(r"\r\n?|\n", text[: text.index("\0")])) + 1
    message = f"cannot read {name}: line {line} has a NUL character, as a binary file would"
    return QmlError("file", message, hint=f"Remove it. {_SAVE_AS_TEXT}")


def _binary(name: str) -> QmlError:
    return _not_text(name, "it is a binary file, not text")


def _not_text(name: str, cause: str) -> QmlError:
    return QmlError("file", f"cannot read {name}: {cause}", hint=_SAVE_AS_TEXT)


def _too_long(name: str, size: str) -> QmlError:
    return QmlError(
        "limit",
        f"{name} has {size}, and the limit is {limits.SOURCE_CHARACTERS:,} characters",
        hint="Split it into several files, or let a family write the repeated parts.",
    )
