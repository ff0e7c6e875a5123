"""The PLY lexer: every spelling of a word or sign becomes one kind of token.

A fault becomes a token too, so that the declarations after it can still be read.
"""

import math
import re
import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, TypeVar

from ply import lex

from qmlrepl import limits
from qmlrepl.source import Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.tokens import (
    CLOSERS,
    OPENERS,
    RESERVED,
    TYPE_NAMES,
    Token,
    end_of_name,
    follows_name,
    normal_name,
    record,
)

SPELLINGS = {
    "ARROW": ("->", "−>", "–>", "→", "⊸"),
    "TURNSTILE": ("|-", "|−", "|–", "⊢"),
    "COMPARISON": ("==", "/=", "<=", ">=", "<", ">"),
    "COMPLEX": (":+",),
    "WEAKEN": ("^[",),
    ":": ("::", ":", "∈"),
    "*": ("*", "⊗", "×"),
    "-": ("-", "−", "–"),
    "LAMBDA": ("\\",),
    "BAR": ("|",),
    "OR": ("||",),
    "AND": ("&&",),
    "APPEND": ("++",),
    "DRAWN_FROM": ("←",),
    "STRAY": ("!=",),
    **{sign: (sign,) for sign in "()[]{},;=+/^!"},
}
INVISIBLE = "\f\v\u200b\u2060\ufeff"
"""Blanks that take up no column."""

BLANKS = " \n\t\xa0\x85\u1680\u2028\u2029\u202f\u205f\u3000" + INVISIBLE
BLANKS += "".join(map(chr, range(0x2000, 0x200B)))

_SIGNS = {spelling: kind for kind, spellings in SPELLINGS.items() for spelling in spellings}
_WORDS = {word: word.upper() for word in ("let", "in", "if", "ifo", "then", "else")}
_CONSTANTS = {"qfalse": "0", "qtrue": "1"}
_IN_LIST = ("list", "qualifier", "generator")  # The places directly inside `[ ]`.
_DIGITS_AT_ONCE = 600  # Python's int() may be set to refuse more than 640.

_Rule = TypeVar("_Rule", bound=Callable[[Any], Token | None])


class Tokens:
    """The tokens of a piece of source. The comments passed on the way are added to `comments`."""

    def __init__(self, span: Span, comments: list[Span] | None = None) -> None:
        lexer = self._lexer = _master().clone()
        lexer.input(span.source.text[: span.end])
        lexer.lexpos = span.start
        lexer.source = span.source
        lexer.is_ascii = span.text.isascii()
        lexer.places = ["top"]
        lexer.comments = [] if comments is None else comments

    def __iter__(self) -> Iterator[Token]:
        return iter(self._lexer.token, None)

    def skip(self, latest: Token, end: int) -> None:
        """Leave out the text from the latest token to `end`. Its brackets must match."""
        if latest.type in OPENERS:
            self._lexer.places.pop()
        self._lexer.lexpos = end


def tokenize(span: Span, comments: list[Span] | None = None) -> Iterator[Token]:
    return iter(Tokens(span, comments))


@cache
def _master() -> Any:
    # `optimize` skips the checks that read this file's source, and no `lextab` means no file.
    return lex.lex(
        sys.modules[__name__], optimize=True, lextab=False, reflags=0, errorlog=lex.NullLogger()
    )


def _matches(pattern: str) -> Callable[[_Rule], _Rule]:
    """Give a rule its pattern outside its docstring, which `python -OO` would strip."""
    decorator: Callable[[_Rule], _Rule] = lex.TOKEN(pattern)
    return decorator


# PLY finds what follows by name, and tries the rules in this order.

tokens = ("NAME", "TYPE", "NUMBER", "KET", "STRING", "ARROW_O", *_WORDS.values(), *SPELLINGS)
t_ignore = BLANKS


@_matches(r"ifº|if[ ]?[°˚∘◦]")
def t_quantum_if(match: Any) -> Token:
    span = _span(match)
    return Token("IFO", span.start, span.end, span)


@_matches(r"[A-Za-z][A-Za-z0-9_']*")
def t_word(match: Any) -> Token:
    lexer, start, word = match.lexer, match.lexpos, match.value
    end = lexer.lexpos
    if not (lexer.is_ascii or lexer.lexdata[start : end + 1].isascii()):
        end = lexer.lexpos = end_of_name(lexer.lexdata, end)
        word = normal_name(lexer.lexdata[start:end])
    span = record(Span, (lexer.source, start, end))
    if word not in RESERVED:
        return Token("NAME", start, end, record(tree.Name, (span, word)))
    if word in _WORDS:
        return Token(_WORDS[word], start, end, span)
    if word in _CONSTANTS:
        return Token("KET", start, end, tree.Ket(span, _CONSTANTS[word]))
    return Token("TYPE", start, end, tree.BaseType(span, TYPE_NAMES[word]))


@_matches(r"--[^\n]*")
def t_line_comment(match: Any) -> None:
    match.lexer.comments.append(_span(match))


@_matches(r"\{-")
def t_block_comment(match: Any) -> Token | None:
    lexer, start = match.lexer, match.lexpos
    if follows_name(lexer.lexdata, start):
        return _sign(lexer, start, "{")
    end = end_of_comment(lexer.lexdata, start)
    if end is None:
        lexer.lexpos = lexer.lexlen
        return Token("OPEN_COMMENT", start, start + 2)
    lexer.lexpos = end
    lexer.comments.append(_span(match))
    return None


@_matches(r"[|∣](?:[01]+|[-+−–])[>⟩\u232a\u3009]")
def t_ket(match: Any) -> Token:
    span, inside = _span(match), match.value[1:-1]
    return Token("KET", span.start, span.end, tree.Ket(span, _SIGNS.get(inside, inside)))


@_matches(r"\.\.")
def t_dots(match: Any) -> Token:
    lexer, start = match.lexer, match.lexpos
    if lexer.places[-1] not in _IN_LIST:
        lexer.lexpos = start + 1
    return Token("DOTS" if lexer.places[-1] in _IN_LIST else "STRAY", start, lexer.lexpos)


@_matches(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−–]?[0-9]+)?")
def t_number(match: Any) -> Token:
    lexer, text = match.lexer, match.value
    if text[-1] == "." and lexer.places[-1] in _IN_LIST and _comes_next(lexer, "."):
        text, lexer.lexpos = text[:-1], lexer.lexpos - 1
    span = _span(match)
    if (value := number_value(text)) is None:
        return Token("HUGE_NUMBER", span.start, span.end)
    return Token("NUMBER", span.start, span.end, record(tree.Number, (span, value)))


@_matches(r"[-−–]o")
def t_arrow_o(match: Any) -> Token:
    """`-o` as a word of its own. Layout decides whether it is an arrow or subtracts `o`."""
    lexer, start = match.lexer, match.lexpos
    if end_of_name(lexer.lexdata, start + 2) == start + 2:
        return Token("ARROW_O", start, start + 2)
    lexer.lexpos = start + 1
    return Token("-", start, start + 1)


@_matches(r"<[-−–](?![-0-9.])")
def t_drawn_from(match: Any) -> Token:
    """The arrow of a generator. Anywhere else, and before a digit, `n<-m` compares."""
    lexer, start = match.lexer, match.lexpos
    if lexer.places[-1] != "qualifier":
        return _sign(lexer, start, "<")
    lexer.places[-1] = "generator"
    return Token("DRAWN_FROM", start, start + 2)


@_matches(r'"[^"\n]*"')
def t_string(match: Any) -> Token:
    return Token("STRING", match.lexpos, match.lexer.lexpos, match.value[1:-1])


@_matches(r"\|\s+-(?!-)|:\s+[:+]")
def t_spaced_sign(match: Any) -> Token:
    """The 2008 compiler reads `|-`, `::` and `:+` as two tokens each, so blanks may part them."""
    sign = match.value[0] + match.value[-1]
    if sign == "|-" and match.lexer.places[-1] in _IN_LIST:
        return _sign(match.lexer, match.lexpos, "|")
    return Token(_SIGNS[sign], match.lexpos, match.lexer.lexpos, sign)


@_matches("|".join(map(re.escape, sorted(_SIGNS, key=len, reverse=True))))
def t_sign(match: Any) -> Token:
    lexer, spelling = match.lexer, match.value
    if spelling == "|-" and lexer.places[-1] in _IN_LIST:
        spelling = "|"
    return _sign(lexer, match.lexpos, spelling)


@_matches(r".")
def t_other(match: Any) -> Token:
    if match.value.isalpha():
        return t_word(match)
    span = _span(match)
    if match.value == "√":
        return Token("NAME", span.start, span.end, tree.Name(span, normal_name("√")))
    return Token("STRAY", span.start, span.end)


def number_value(text: str) -> int | float | None:
    """What a number token stands for; None if that is too large."""
    return _whole_number(text) if text.isdigit() else _decimal(text)


def end_of_comment(text: str, start: int) -> int | None:
    """The end of the nested comment that opens at `start`, if it has one."""
    depth = 1
    for mark in re.compile(r"\{-|-\}").finditer(text, start + 2):
        if mark[0] == "{-":
            depth += not follows_name(text, mark.start())
        else:
            depth -= 1
            if depth == 0:
                return mark.end()
    return None


def _sign(lexer: Any, start: int, spelling: str) -> Token:
    """The token of a sign, which may take the lexer into another place."""
    kind, places = _SIGNS[spelling], lexer.places
    lexer.lexpos = start + len(spelling)
    if kind in OPENERS:
        places.append("list" if OPENERS[kind] == "]" else "brackets")
    elif kind in CLOSERS and len(places) > 1:
        places.pop()
    elif (kind, places[-1]) in (("BAR", "list"), (",", "generator")):
        places[-1] = "qualifier"
    elif kind == "BAR" and places[-1] not in _IN_LIST:
        kind = "STRAY"
    plain = spelling if kind == "COMPARISON" else SPELLINGS[kind][0]
    return Token(kind, start, lexer.lexpos, plain)


def _comes_next(lexer: Any, text: str) -> bool:
    found: bool = lexer.lexdata.startswith(text, lexer.lexpos)
    return found


def _span(match: Any) -> Span:
    return record(Span, (match.lexer.source, match.lexpos, match.lexer.lexpos))


def _whole_number(digits: str) -> int | None:
    if len(digits) <= _DIGITS_AT_ONCE:
        return int(digits)
    value = 0
    for start in range(0, len(digits), _DIGITS_AT_ONCE):
        part = digits[start : start + _DIGITS_AT_ONCE]
        value = value * 10 ** len(part) + int(part)
        if value.bit_length() > limits.WHOLE_NUMBER_BITS:
            return None
    return value


def _decimal(text: str) -> float | None:
    value = float(text.replace("−", "-").replace("–", "-"))
    return value if math.isfinite(value) else None
