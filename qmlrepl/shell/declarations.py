"""What the shell needs to know about declarations."""

from collections.abc import Iterable, Iterator

from qmlrepl.syntax import tree

ByName = dict[str, tuple[tree.Declaration, ...]]
"""For each name its signature, if it has one, and its equations."""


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


def case_of(equation: tree.Equation) -> tuple[int | float | None, ...]:
    """The numbers that an equation's static parameters match; None matches anything."""
    statics = equation.head.statics
    return tuple(static.value if isinstance(static, tree.Number) else None for static in statics)


def wording(group: Iterable[tree.Declaration]) -> list[list[str]]:
    """The words of some equations, to tell whether two definitions are the same."""
    return [equation.span.text.split() for equation in equations(group)]


def mentions(declaration: tree.Declaration) -> Iterator[tree.Name]:
    """Every name that stands in a declaration, its own and its variables too."""
    pending: list[tuple[object, ...]] = [declaration]
    while pending:
        node = pending.pop()
        if isinstance(node, tree.Name):
            yield node
        else:
            pending += [part for part in node if isinstance(part, tuple)]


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
        # A signature between two definitions of its name belongs to the later one.
        rivals = (what, "equation") if index in redefined else (what,)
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
