"""Why the parser stopped, in words: what was expected, and what is still open."""

from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span
from qmlrepl.syntax.diagnostics.bad_tokens import fault_error
from qmlrepl.syntax.diagnostics.common_mistakes import known_mistake
from qmlrepl.syntax.diagnostics.error_context import Site
from qmlrepl.syntax.diagnostics.foreign_habits import foreign_habit
from qmlrepl.syntax.lalr_driver import END, Stuck
from qmlrepl.syntax.layout import Chunk
from qmlrepl.syntax.tokens import CLOSERS, OPENERS, Token

_SIGNS = {
    ")": "`)`",
    "]": "`]`",
    "}": "`}`",
    "THEN": "`then`",
    "ELSE": "`else`",
    "IN": "`in`",
    ",": "`,`",
    "=": "`=`",
    "TURNSTILE": "`|-`",
}
_PARTNERS = {
    ")": "`(`",
    "]": "`[`",
    "}": "`{`",
    "THEN": "`if`",
    "ELSE": "`if`",
    "IN": "`let`",
}
_HINTS = {
    "a term": "A term is a variable, a constant such as qtrue, a tuple, a call, a let or an if.",
    "a type": "A type is Q2, Q1, a tensor such as Q2 * Q2, or a power such as Q2^3. "
    "Values are Int, Num, Bool, or a list such as [Int].",
    "an index": "An index is a whole number, a name, or a calculation in brackets.",
    "a size": "A size is a whole number, a static parameter, or a calculation in brackets.",
    "a pattern": "A pattern is a name, (), or a tuple of patterns such as (x, y).",
    "a definition": "A definition starts with its name: Name x = term.",
}
_FORMS = {
    "[": "A list is [1, 2], [1 .. 9] or [e | k <- ks]. Weakening lists variables: t [x y].",
    "WEAKEN": "Weakening lists variables: t^[x, y].",
    "{": "Static arguments are separated by commas: F{n, G}.",
    "LAMBDA": "An anonymous definition reads: \\x y -> term.",
    "LET": "A binding reads: let pattern = term in term.",
    "(": "The items of a tuple are separated by commas.",
    "IF": "A conditional reads: if c then t else u.",
    "IFO": "A conditional reads: ifo c then t else u.",
    "PAPER": "A definition reads Name x = term, and a signature Name : Q2 -o Q2.",
    "CLASSIC": "A classic definition reads: Name (x,qb) |- term :: qb;",
    "IMPORT": 'An import reads: import noise, or import "lib/noise.qml".',
    "SUBJECT": "Give one term, such as Had qtrue.",
}


def diagnose(stuck: Stuck, chunk: Chunk) -> QmlError:
    site = Site(stuck, chunk)
    return (
        (None if chunk.intruder else foreign_habit(site))
        or fault_error(site.kind, site.span)
        or known_mistake(site)
        or _left_open(site)
        or _unmatched(site)
        or _unexpected(site)
    )


def empty_subject(span: Span) -> QmlError:
    return QmlError("syntax", "expected a term, found nothing", Label(span), hint=_FORMS["SUBJECT"])


def _left_open(site: Site) -> QmlError | None:
    """A bracket, `if` or `let` whose next part should have come by now."""
    opener = site.opener
    is_boundary = site.kind in (END, ";", ",", ":", "=", *_PARTNERS)
    if opener is None or not is_boundary or _is_unmatched(site):
        return None
    missing = OPENERS.get(opener.type)
    for kind in [missing] if missing else ["THEN", "ELSE", "IN"]:
        if site.stuck.accepts(kind) and not site.comes_later(opener, kind):
            return _missing(site, opener, kind)
    return None


def _missing(site: Site, opener: Token, kind: str) -> QmlError:
    word, sign = site.quote(opener), _SIGNS[kind]
    if kind in CLOSERS:
        message = f"this {word} is never closed"
        hint = f"Add the missing {kind} after the last item."
    elif kind == "IN":
        message = "this `let` has no `in`"
        hint = "After its bindings, a let needs its result: let x = t in u."
    else:
        message = f"this {word} has no {sign}"
        hint = f"A conditional needs both branches: {site.text(opener)} c then t else u."
    return site.error(message, f"expected {sign}", site.label(opener, "it opens here"), hint=hint)


def _is_unmatched(site: Site) -> bool:
    """Whether a closing bracket or keyword has nothing at all to close."""
    if site.kind not in _PARTNERS:
        return False
    partners = {"IN": ["LET"], "THEN": ["IF", "IFO"], "ELSE": ["IF", "IFO"]}.get(site.kind, OPENERS)
    return not any(token.type in partners for token in site.open)


def _unmatched(site: Site) -> QmlError | None:
    if not _is_unmatched(site) or not site.can_end:
        return None
    partner = _PARTNERS[site.kind]
    hint = f"Remove it, or add the {partner} that it belongs to."
    if site.kind == "IN":
        hint += " One let takes several bindings, and one in."
    return site.error(
        f"this {site.found} has no {partner}", "nothing before it is open for it", hint=hint
    )


def _unexpected(site: Site) -> QmlError:
    options = _expected(site)
    wanted = " or ".join(filter(None, [", ".join(options[:-1]), options[-1]]))
    opener = site.opener
    labels = [site.label(opener, "inside this")] if opener and opener is not site.previous else []
    form = _FORMS[opener.type if opener else site.goal]
    if site.goal == "CLASSIC" and not site.has_passed("TURNSTILE"):
        form = _FORMS["CLASSIC"]
    hint = _HINTS.get(wanted, form)
    if site.token is not None and site.token.is_implied:
        hint = "A line in the column of the first binding starts the next. Indent it to continue."
    return site.error(
        f"expected {wanted}, found {site.found}", f"expected {wanted}", *labels, hint=hint
    )


def _expected(site: Site) -> list[str]:
    """What could stand here, leaving out what would only make a finished part longer."""
    accepts = site.stuck.accepts
    signs = [text for kind, text in _SIGNS.items() if accepts(kind)]
    if site.goal == "CLASSIC" and not site.opener and accepts("+"):
        return ["`::` and a type"]
    if accepts("LET"):
        return ["a term", *signs]
    if accepts("TYPE"):
        return ["a type"]
    if site.previous is None:
        return ["a definition"]
    if accepts("*"):
        return signs or [f"the end of the {site.what}"]
    return _expected_in_head(site, signs)


def _expected_in_head(site: Site, signs: list[str]) -> list[str]:
    accepts = site.stuck.accepts
    if accepts("NUMBER"):
        if accepts("("):
            return ["an index" if site.previous and site.previous.type == "!" else "a size"]
        return ["a name", "a whole number"] if accepts("NAME") else ["a whole number"]
    if accepts("ARROW"):
        return ["a parameter", "`->`"]
    if accepts("=") and accepts("NAME"):
        return ["a parameter", "`=`", *(["`:`"] if accepts(":") else [])]
    if accepts("TURNSTILE"):
        return ["a parameter such as (x,qb)", "`|-`"]
    if accepts("NAME"):
        return ["a pattern" if accepts("(") else "a name", *signs]
    return [*signs, *(["`:`"] if accepts(":") else [])] or [f"the end of the {site.what}"]
