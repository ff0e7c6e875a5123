"""What people bring from other languages, each with our way of writing it."""

import re

from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span
from qmlrepl.syntax.diagnostics.error_context import Site

_LOOP = "A loop is a binding of a let: let for k in [0 .. 3]: xs!k = Had xs!k in xs."
_RANGE = "A range stands in brackets, and has both its ends: [1 .. 10]."
_COMPREHENSION = "Write [k * k | k <- [1 .. 9], mod k 2 == 1]. It takes generators and conditions."
_IMPORT = 'Write import noise, or import "lib/noise.qml", one to a line. It brings every name.'
_APPLY = "Apply one definition after another with brackets: G (F x)."
_BIND = "Bind the name again: let x = Had x, or let k = k + 1."

# A pattern counts where it matches round the token at which the parser stopped. The first wins.
_HABITS = (
    (
        r"^\s*(?:OPENQASM|include|qreg|creg|qubit\[)[^=]*",
        "this is OpenQASM, not QML",
        'Give the file the extension .qasm, and load it, or write import "bell.qasm".',
    ),
    (r"^\s*(?:from\s+\S+\s+)?import\b[^=]*$", "this is not how an import is written", _IMPORT),
    (
        r"\[[^][]*(?:\bfor\b|\|)[^][]*\b(?:in|let)\b",
        "this is no list comprehension",
        _COMPREHENSION,
    ),
    (r"\bfor\b[\w\s(,)]*?(?:\bin\b|[=<])|\bwhile\s.*", "a loop cannot stand like this", _LOOP),
    (
        r"\[[^][|]*,[^][,|]*\.\.",
        "a range has no step",
        "Compute the items: [2 * k + 1 | k <- [0 .. 4]].",
    ),
    (
        r"\w\[[^][]*:[^][]*\]",
        "QML has no slices",
        "For a list, write [xs!k | k <- [1 .. 2]]. Split a register with a pattern: "
        "let ((high, low) : Q2^2 * Q2^3) = xs.",
    ),
    (r"\.\.\s*\]|\[\s*\.\.|\.\.+|\[[^][]*:", "this is not how a range is written", _RANGE),
    (r"\b(?:Q2|qb)\s*\[", "this is not how a register's type is written", "Three qubits are Q2^3."),
    (
        r"\w\[[^][]*\](?=[^=]*=)|(?<=\])\[",
        "this is not how an index is written",
        "Write q!0, or q!(k+1).",
    ),
    (r"!!", "QML has no `!!`", "An index takes one sign: xs!k."),
    (r"!\s*-", "an index counts from 0", "The last item is xs!(length xs - 1)."),
    (r"!=+|<>|~=", "this is not how unequal is written", "Write /= for unequal."),
    (r"(?<![\w)\]])[!~¬]", "this is not how a negation is written", "Write not x, or Qnot x."),
    (r"===|=<|=>(?=\s*\d)", "this is no comparison", "They are == /= < <= > and >=."),
    (r"\|>|<\||>>=|>>>", "QML has no pipes", _APPLY),
    (r"<<|>>", "QML has no shifts", "Write x * 2^k, or div x (2^k)."),
    (r"\*\*", "QML has no `**`", "Write a power with ^."),
    (r"[-+*/^:]=(?!=)", "QML has no assignment", _BIND),
    (r"\blet\s[^=]*<-", "this is not how a binding is written", "Write let x = Had x."),
    (r"\bmeasure\s[^=]*->", "this is not how a qubit is measured", "Write let m = measure q."),
    (r"(?<=[\w)] )%(?= [\w(])|(?<=\w)%(?=\w)", "QML has no `%`", "The remainder is mod a b."),
    (r"`\w+`", "QML has no infix calls", "Put the function first: mod a b."),
    (r"\?[^?]*:", "QML has no `?`", "Write if c then t else u."),
    (r"\bif\b(?:(?!\bthen\b).)*\belse\b", "this `if` has no `then`", "Write if c then t else u."),
    (r"\blambda\s[^:]*:.*", "QML has no `lambda`", "An anonymous definition reads: \\x -> term."),
    (r"\b(?:math|np|numpy)\.", "QML has no modules", "Write the name alone: pi, sqrt 2."),
    (r"\d_\d", "a number has only digits", "Leave out the _."),
    (r"(?<=[=(,] )\{(?!-)", "this is not how a list is written", "A list is [1, 2, 3]."),
    (r"\[[^][]*;[^][]*\]", "a list has no `;`", "A matrix is a list of rows: [[0, 1], [1, 0]]."),
    (r",\s*[])]", "nothing follows this comma", "Remove the last comma."),
    (r"^[^=|[]*\s\|\s[^=]*=", "QML has no guards", "Write F x = if c then t else u."),
    (
        r"(?<=[\w)] )\|(?= [\w(])",
        "this `|` stands outside a list",
        "Write a || b for truth values, and bor a b for bits.",
    ),
)
_WORDS = {
    "where": "Bind the names first, with let x = t in u.",
    "case": "Branch with if or ifo, or with one equation for each ket: U |0> y = …",
    "do": "Put the steps in the bindings of one let.",
    "module": "A file is just its definitions. Remove this line.",
    "data": "The types are Q1, Q2 and their tensors, and for values Int, Num, Bool and lists.",
    "def": "A definition reads: Name x = term.",
    "elif": "Write else if.",
}
_LEADING_WORDS = ("module", "data", "def")
_REACH = 120  # Characters on either side. It bounds the time that the patterns take.


def foreign_habit(site: Site) -> QmlError | None:
    return _comment_sign(site) or _in_loop_head(site) or _by_pattern(site) or _by_word(site)


def _comment_sign(site: Site) -> QmlError | None:
    text, start = site.chunk.source.text, site.span.start
    follows_slash = site.previous and site.text(site.previous) == "/" and site.kind in ("/", "*")
    if not follows_slash and not (site.kind == "/" and text.startswith(("//", "/*"), start)):
        return None
    hint = "Write -- to the end of the line, or {- and -} around a block."
    if follows_slash and site.kind == "/":
        hint += " To divide whole numbers, write div a b."
    return site.error("this is not how a comment starts", "unexpected here", hint=hint)


def _in_loop_head(site: Site) -> QmlError | None:
    if len(site.before) < 2 or not site.opener or site.opener.type != "LET":
        return None
    if site.before[-1].type == "LOOP_COLON":
        hint = "Put a binding after the colon, or indent the next lines further than the for."
        return site.error("this loop has no body", "expected a binding", hint=hint)
    if site.stuck.accepts("LOOP_IN"):
        return site.error(f"expected `in`, found {site.found}", "expected `in`", hint=_LOOP)
    if site.stuck.accepts("LOOP_COLON") and site.kind != "STRAY":
        return site.error(f"expected `:`, found {site.found}", "expected `:`", hint=_LOOP)
    if site.before[-2].type == "LOOP_COLON" and site.stuck.accepts("=") and site.kind != "[":
        return site.error("the body of a loop must be a binding", "expected `=`", hint=_LOOP)
    return None


def _by_pattern(site: Site) -> QmlError | None:
    source, here = site.chunk.source, site.span.start
    start = max(source.text.rfind("\n", 0, here) + 1, here - _REACH)
    line = source.text[start : here + _REACH].partition("\n")[0].partition(" --")[0]
    for pattern, message, hint in _HABITS:
        for found in re.finditer(pattern, line):
            if found.start() <= here - start < found.end():
                is_short = len(found[0]) <= 3
                span = Span(source, start + found.start(), start + found.end())
                return QmlError(
                    "syntax", message, Label(span if is_short else site.span), hint=hint
                )
    return None


def _by_word(site: Site) -> QmlError | None:
    for token in site.before:
        word = site.text(token) if token.type == "NAME" else ""
        # These are ordinary names, so they count only where the other language would have them.
        if word in _WORDS and (word in _LEADING_WORDS) == (token is site.before[0]):
            if word == "data" and site.chunk.sign == "=" and site.kind != "TYPE":
                continue
            label = site.label(token, "this is an ordinary name here")
            return QmlError("syntax", f"QML has no `{word}`", label, hint=_WORDS[word])
    return None
