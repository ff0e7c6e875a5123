"""Components and arguments. They run from left to right, but bare variables are taken last."""

from collections.abc import Iterator, Sequence

from qmlrepl.check.elaboration import Draft, Elaboration, Kept
from qmlrepl.check.values.expressions import require_width
from qmlrepl.core.terms import Binding, Let, Term, Tuple, Use
from qmlrepl.syntax import tree


def in_order(
    nodes: Sequence[tree.Expression], state: Elaboration, kept: Kept | None
) -> tuple[list[Binding], list[Term]]:
    """The terms, and the bindings that must run before them."""
    if kept is None:
        return [], [state.term(node, None) for node in nodes]
    drafts: list[Draft] = []
    _draft_leaves(nodes, state, drafts)
    terms = [draft.term for draft in drafts]
    bare = [_is_bare(draft) for draft in drafts]
    later = Kept(kept, [v for at, term in enumerate(terms) if bare[at] for v in term.free])
    for at in reversed(range(len(drafts))):
        terms[at] = state.finish(drafts[at], later)
        later.add(terms[at])
    bindings = []
    if any(bare) and any(term.reads for term in terms):
        for at, term in enumerate(terms):
            if not bare[at]:
                variables = (state.variable("component", term.type),) if term.width else ()
                bindings.append(Binding(variables, term))
                terms[at] = Use(variables[0]) if variables else Tuple((), term.type)
    return bindings, _regrouped(nodes, iter(terms))


def after(bindings: Sequence[Binding], term: Term) -> Term:
    return Let(bindings, term) if bindings else term


def build_tuple(node: tree.Tuple, state: Elaboration, kept: Kept | None) -> Term:
    bindings, parts = in_order(node.items, state, kept)
    term = Tuple(parts)
    require_width(term.width, node.span)
    return after(bindings, term)


def _draft_leaves(
    nodes: Sequence[tree.Expression], state: Elaboration, drafts: list[Draft]
) -> None:
    for node in nodes:
        if isinstance(node, tree.Tuple):
            _draft_leaves(node.items, state, drafts)
        else:
            drafts.append(state.draft(node))


def _regrouped(nodes: Sequence[tree.Expression], leaves: Iterator[Term]) -> list[Term]:
    return [
        Tuple(_regrouped(node.items, leaves)) if isinstance(node, tree.Tuple) else next(leaves)
        for node in nodes
    ]


def _is_bare(draft: Draft) -> bool:
    return isinstance(draft.node, tree.Name | tree.Index) and bool(draft.term.free)
