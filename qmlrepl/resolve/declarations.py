"""Groups declarations by the names that they declare."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qmlrepl.syntax import tree
from qmlrepl.syntax.forms import leaves

ByName = dict[str, tuple[tree.Declaration, ...]]
"""For each name its signature, if it has one, and its equations."""


class Case(NamedTuple):
    """What an equation matches."""

    numbers: tuple[int | float | None, ...]
    """For each static parameter its number, or None for any."""
    kets: tuple[tuple[int, str], ...]
    """The bits of each ket among the parameters, after its place."""


def declared_names(declaration: tree.Declaration) -> tuple[str, ...]:
    if isinstance(declaration, tree.Signature):
        return tuple(head.name.name for head in declaration.heads)
    if isinstance(declaration, tree.Equation):
        return (declaration.head.name.name,)
    return declaration.names


def by_name(declarations: Iterable[tree.Declaration]) -> ByName:
    """Declarations sorted by name. A signature of several names becomes one for each."""
    groups: dict[str, list[tree.Declaration]] = {}
    for declaration in declarations:
        if isinstance(declaration, tree.Signature):
            for head in declaration.heads:
                groups.setdefault(head.name.name, []).append(declaration._replace(heads=(head,)))
        elif isinstance(declaration, tree.Equation):
            groups.setdefault(declaration.head.name.name, []).append(declaration)
    return {name: tuple(group) for name, group in groups.items()}


def signatures(group: Iterable[tree.Declaration]) -> list[tree.Signature]:
    return [each for each in group if isinstance(each, tree.Signature)]


def equations(group: Iterable[tree.Declaration]) -> list[tree.Equation]:
    return [each for each in group if isinstance(each, tree.Equation)]


def is_shared(signature: tree.Signature) -> bool:
    """Whether a signature of one name was written for several."""
    (head,), span = signature.heads, signature.span
    rest = span.source.text[head.span.end : span.end]
    return head.span.start > span.start or rest.lstrip().startswith(",")


def case_of(equation: tree.Equation) -> Case:
    statics = equation.head.statics
    parts = enumerate(leaves(equation.parameters))
    return Case(
        tuple(static.value if isinstance(static, tree.Number) else None for static in statics),
        tuple((place, leaf.symbols) for place, leaf in parts if isinstance(leaf, tree.Ket)),
    )


def lacks_kets(group: Iterable[tree.Declaration]) -> bool:
    """Whether some equations that match kets are too few to cover every basis state."""
    bits: dict[object, list[int]] = {}
    for case in map(case_of, equations(group)):
        bits.setdefault(case.numbers, []).append(sum(len(symbols) for _, symbols in case.kets))
    return any(sum(0.5**width for width in widths) < 1 for widths in bits.values())


def wording(group: Iterable[tree.Declaration]) -> list[list[str]]:
    """The words of some equations, to tell whether two definitions are the same."""
    return [equation.span.text.split() for equation in equations(group)]


def split_at_redefinitions(
    declarations: list[tree.Declaration],
) -> Iterator[list[tree.Declaration]]:
    """The longest runs of declarations in which nothing is declared twice."""
    redefined = _followed_by_equation(declarations)
    run: list[tree.Declaration] = []
    taken: set[tuple[str, object]] = set()
    for index, declaration in enumerate(declarations):
        names = declared_names(declaration)
        what = case_of(declaration) if isinstance(declaration, tree.Equation) else "signature"
        what = "fault" if isinstance(declaration, tree.Unparsed) else what
        # A signature between two definitions of its name belongs to the later one.
        is_new = index in redefined or what == "fault"
        rivals = (what, "fault", "equation") if is_new else (what, "fault")
        if any((name, rival) in taken for name in names for rival in rivals):
            yield run
            run, taken = [], set()
        run.append(declaration)
        taken.update((name, what) for name in names)
        if not isinstance(declaration, tree.Signature):
            taken.update((name, "equation") for name in names)
    if run:
        yield run


def _followed_by_equation(declarations: list[tree.Declaration]) -> set[int]:
    """The places of the signatures that have an equation of theirs somewhere after them."""
    later: set[str] = set()
    places = set()
    for index, declaration in reversed(list(enumerate(declarations))):
        if isinstance(declaration, tree.Equation):
            later.update(declared_names(declaration))
        elif not later.isdisjoint(declared_names(declaration)):
            places.add(index)
    return places
