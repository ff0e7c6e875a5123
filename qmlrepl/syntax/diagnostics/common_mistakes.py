"""Mistakes that people often make, each recognised by one function."""

from qmlrepl.errors import Label, QmlError
from qmlrepl.syntax.diagnostics.error_context import Site
from qmlrepl.syntax.lalr_driver import END
from qmlrepl.syntax.tokens import Token, is_reserved, normal_name

_IN_CLASSIC_HEAD = frozenset({"NAME", "TYPE", "(", ")", ",", "*"})


def known_mistake(site: Site) -> QmlError | None:
    for recognise in _MISTAKES:
        if error := recognise(site):
            return error
    return None


def _missing_semicolon(site: Site) -> QmlError | None:
    if site.at_end or site.token is not site.chunk.intruder or not site.previous:
        return None
    return site.error(
        "expected `;` before the next definition",
        "this starts the next definition",
        site.label(site.previous, "add `;` after this"),
        hint="A classic definition has no layout: it runs to its semicolon.",
    )


def _comment_after_name(site: Site) -> QmlError | None:
    text, opener = site.chunk.source.text, site.opener
    brace = site.token if site.kind == "{" else opener
    if brace is None or brace.type != "{" or not text.startswith("{-", brace.start):
        return None
    end = text.find("}", brace.start)
    if end < 0 or text[end - 1] != "-":
        return None
    return QmlError(
        "syntax",
        "a comment cannot start directly after a name",
        site.label(brace, "this opens static arguments"),
        hint="Put a space before {-.",
    )


def _arrow_without_space(site: Site) -> QmlError | None:
    is_glued = site.kind == "-" and site.chunk.source.text.startswith("o", site.span.end)
    if not is_glued or not site.stuck.accepts("ARROW") or not site.can_end:
        return None
    return site.error(
        "the arrow `-o` runs into the next word", "this is a minus", hint="Put a space after -o."
    )


def _greek_lambda(site: Site) -> QmlError | None:
    if site.kind != "ARROW" or not site.stuck.accepts("+"):
        return None
    for token in reversed(site.before):
        if token.type == "NAME" and site.text(token).startswith("λ"):
            label = site.label(token, "λ is an ordinary letter here")
            hint = "Write a backslash: \\x -> term."
            return QmlError("syntax", "an anonymous definition starts with `\\`", label, hint=hint)
    return None


def _swallowed_classic(site: Site) -> QmlError | None:
    """The head of a classic definition that has been taken for more of the definition above."""
    if site.goal == "SUBJECT" or site.at_end or not site.previous:
        return None
    first = _first_on_line(site)
    above = site.before[: site.before.index(first)]
    if first.type != "NAME" or not any(token.type in ("=", "TURNSTILE") for token in above):
        return None
    line = [token.type for token in (*site.before[len(above) :], *site.after)]
    if next((kind for kind in line if kind not in _IN_CLASSIC_HEAD), None) != "TURNSTILE":
        return None
    if any(token.type == "LET" for token in site.open):
        hint = "The let above has no `in`, so it takes this for one of its bindings."
    elif site.goal == "CLASSIC":
        hint = "End the definition before this with its type and a semicolon: :: qb;"
    else:
        hint = "Start every definition in the column of the first, or end the one above with ;."
    label = site.label(first, "this continues the line above")
    return site.error(f"unexpected {site.found}", "inside a term", label, hint=hint)


def _mixed_notations(site: Site) -> QmlError | None:
    if site.goal == "CLASSIC" or site.kind != "TYPE" or not site.previous:
        return None
    if site.previous.type != "," or site.stuck.accepts("NUMBER") or len(site.before) < 3:
        return None
    if site.before[-3].type != "(":
        return None
    name = site.text(site.before[-2])
    return site.error(
        f"expected a pattern, found the type {site.found}",
        "the names of types are reserved",
        hint=f"Write ({name} : {site.span.text}). A parameter with a comma needs the classic form: "
        "Name (x,qb) |- term :: qb;",
    )


def _let_at_top(site: Site) -> QmlError | None:
    if site.kind != "LET" or site.previous:
        return None
    return site.error(
        "expected a definition, found `let`",
        "a file holds definitions, not terms",
        hint="Define a name without let: Name x = term.",
    )


def _reserved_name(site: Site) -> QmlError | None:
    accepts = site.stuck.accepts
    if site.at_end or not is_reserved(normal_name(site.span.text)):
        return None
    if not accepts("NAME") or accepts("NUMBER") or site.kind not in ("TYPE", "KET"):
        return None
    is_type = site.kind == "TYPE"
    hint = "Choose another name."
    if site.kind == "KET" and site.previous:
        hint = "Only variables can stand here. To tell qtrue from qfalse, use if or ifo."
    elif site.previous and not site.opener:
        hint += " A signature needs a colon: Name : Q2 -o Q2."
    return site.error(
        f"expected a name, found the {'type' if is_type else 'constant'} {site.found}",
        "this word is reserved",
        hint=hint,
    )


def _bare_argument(site: Site) -> QmlError | None:
    if site.kind not in ("LET", "IF", "IFO", "LAMBDA") or not site.stuck.accepts("NUMBER"):
        return None
    hint = "As an argument it needs brackets around it."
    if site.opener and site.opener.type == "LET":
        hint += " If it is the result of the let, put in before it."
    elif site.opener and site.opener.type in ("IF", "IFO"):
        hint += " If it is a branch, put then or else before it."
    return site.error(f"{site.found} cannot follow a term", "this starts another term", hint=hint)


def _local_function(site: Site) -> QmlError | None:
    in_let = site.opener is not None and site.opener.type == "LET"
    if not in_let or site.kind not in ("NAME", "(") or not site.stuck.accepts("="):
        return None
    return site.error(
        f"expected `=`, found {site.found}",
        "a binding has one pattern and no parameters",
        hint="Define a function at the top level of the file, or bind a tuple: let (x, y) = t.",
    )


def _second_sign(site: Site) -> QmlError | None:
    """A `=` or `|-` after a whole term: a comparison, or a line that is out of its column."""
    opener = site.opener
    if site.kind not in ("=", "TURNSTILE") or not site.can_end or not site.previous:
        return None
    if opener and opener.type in ("IF", "IFO") and site.stuck.accepts("THEN") and site.kind == "=":
        return site.error(
            "expected `then`, found `=`", "this defines", hint="Compare numbers with ==."
        )
    if opener and opener.type != "LET":
        return None
    first = _first_on_line(site)
    begins_item = first is not site.before[0] and first.type in ("NAME", "(")
    if opener:
        hint = "Separate bindings with ; or start each in the column of the first."
        if site.goal == "CLASSIC":
            hint = "A classic definition has no layout. Separate its bindings with ; or use in let."
        model = site.label(site.before[site.before.index(opener) + 1], "the first binding")
        return site.error(f"unexpected {site.found}", "inside a binding", model, hint=hint)
    if site.goal == "SUBJECT":
        hint = "Give a term here, not a definition."
    elif site.goal == "CLASSIC":
        hint = "End the definition before this with its type and a semicolon: :: qb;"
    elif begins_item:
        hint = "Start every definition in the column of the first. A local name needs let."
    else:
        hint = "Separate definitions with ; or a new line. Compare numbers with ==."
    labels = [site.label(first, "this continues the line above")] if begins_item else []
    return site.error(f"unexpected {site.found}", f"inside a {_part(site)}", *labels, hint=hint)


def _part(site: Site) -> str:
    return "term" if site.stuck.accepts("+") else "type"


def _first_on_line(site: Site) -> Token:
    line_start = site.chunk.source.text.rfind("\n", 0, site.span.start) + 1
    return next((token for token in site.before if token.start >= line_start), site.before[0])


def _misplaced_arrow(site: Site) -> QmlError | None:
    if site.kind != "ARROW" or site.stuck.accepts("+") or not site.has_passed(":"):
        return None
    if not site.can_end and not site.stuck.accepts(END):
        return None
    if site.chunk.sign == ":":
        hint = "QML is first order. Pass a definition as a static argument: Name{F}."
    elif (first := _first_on_line(site)) is not site.before[0] and first.type == "NAME":
        hint = "Only a signature has arrows. Start each in the column of the first definition."
    else:
        hint = "Only a signature has arrows. After a term, give the type of the result alone."
    return site.error("a function type cannot stand here", "this makes it a function", hint=hint)


def _chained_comparison(site: Site) -> QmlError | None:
    if site.kind != "COMPARISON" or not site.stuck.accepts("+"):
        return None
    return site.error(
        "comparisons cannot be chained", "the second comparison", hint="Write a < b && b < c."
    )


def _typed_term(site: Site) -> QmlError | None:
    in_brackets = site.opener is not None and site.opener.type == "("
    if site.kind != ":" or not site.stuck.accepts("+") or site.goal == "CLASSIC":
        return None
    if site.opener and not (in_brackets and site.comes_later(site.opener, ")")):
        return None
    return site.error(
        "a type cannot be declared here",
        "inside a term",
        hint="Give the type in a signature, on a parameter, or after a whole definition.",
    )


def _term_in_file(site: Site) -> QmlError | None:
    if site.goal != "PAPER" or site.chunk.sign is not None or site.opener or not site.previous:
        return None
    if site.kind != END and not site.stuck.accepts("="):
        return None
    return QmlError(
        "syntax",
        f"expected `=` or `:`, found {site.found}",
        Label(site.span, "this line defines nothing"),
        hint="A file holds definitions and signatures. To keep a term, name it: Main = term.",
    )


_MISTAKES = (
    _missing_semicolon,
    _comment_after_name,
    _arrow_without_space,
    _greek_lambda,
    _swallowed_classic,
    _mixed_notations,
    _let_at_top,
    _term_in_file,
    _reserved_name,
    _bare_argument,
    _local_function,
    _second_sign,
    _misplaced_arrow,
    _chained_comparison,
    _typed_term,
)
