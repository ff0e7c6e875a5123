"""The unit that passes from the lexer through layout to the parser."""

from typing import Any

OPENERS = {"(": ")", "[": "]", "WEAKEN": "]", "{": "}"}
"""The kinds of opening bracket, each with the kind that closes it."""

CLOSERS = frozenset(OPENERS.values())


class Token:
    """A kind of word or sign, and the offsets of its text. `type` and `value` are PLY's names.

    The kinds STRAY, OPEN_COMMENT and HUGE_NUMBER stand for faults. No production has
    them, so the parser stops there. A token that layout puts in has no text.
    """

    __slots__ = ("end", "lexer", "start", "type", "value")

    def __init__(self, kind: str, start: int, end: int, value: Any = None) -> None:
        self.type = kind
        self.start = start
        self.end = end
        self.value = value

    @property
    def is_implied(self) -> bool:
        return self.start == self.end
