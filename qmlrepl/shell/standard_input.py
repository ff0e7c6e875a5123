"""The lines of a script on standard input."""

import io
from collections.abc import Iterator
from typing import TextIO

from qmlrepl import limits
from qmlrepl.shell.streams import has_input
from qmlrepl.syntax.decoding import decode, text_source

_NAME = "standard input"
_CHUNK = 1 << 16
_MOST_BYTES = 4 * (limits.SOURCE_CHARACTERS + 1)
_PATIENCE = 0.05


def read_lines(stdin: TextIO) -> Iterator[str | None]:
    """Lines as they arrive, in any encoding that a file may have; None where the writer pauses."""
    stream = getattr(stdin, "buffer", None)
    if not isinstance(stream, io.BufferedReader):
        yield from text_source(_NAME, stdin.read()).text.split("\n")
        return
    pending = b""
    while chunk := stream.read1(_CHUNK):
        pending += chunk
        if b"\0" in chunk or len(pending) > _MOST_BYTES:
            # UTF-16 cannot be cut into lines before it is decoded; anything else here is refused.
            pending += stream.read(_MOST_BYTES)
            break
        whole, line_end, pending = pending.rpartition(b"\n")
        if line_end:
            yield from _decoded(whole.removesuffix(b"\r"))
        if not has_input(stream, _PATIENCE):
            yield None
    yield from _decoded(pending)


def _decoded(data: bytes) -> list[str]:
    return text_source(_NAME, decode(_NAME, data)).text.split("\n")
