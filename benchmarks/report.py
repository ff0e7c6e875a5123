"""Results as Markdown."""

import sys
from collections.abc import Sequence


class WrongResult(Exception):
    """A benchmark got another answer than its peer's or than mathematics gives."""


def check(holds: object, what: str) -> None:
    if not holds:
        raise WrongResult(what)


def table(title: str, head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join([f"### {title}\n", *(f"| {' | '.join(line)} |" for line in lines)])


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def announce(what: str) -> None:
    """Say what is running, apart from the tables."""
    print(f"measuring {what}", file=sys.stderr, flush=True)
