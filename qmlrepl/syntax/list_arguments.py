"""The second reading of `[…]` after an atom: a list that is an argument, not a weakening."""

from qmlrepl.source import Span
from qmlrepl.syntax import tree


def with_list_arguments(expression: tree.Expression) -> tree.Expression:
    """Regroup the top of an expression for a function on values.

    `zip [1] [2]` becomes a Call with two arguments, and `F [1, 2]!0` one with the argument
    `[1, 2]!0`. What stands in brackets is left as it is, and so is anything that has no such list.
    """
    if isinstance(expression, tree.Call):
        atoms = [
            part for atom in (expression.callee, *expression.arguments) for part in _split(atom)
        ]
    elif isinstance(expression, tree.Weakening | tree.Index):
        atoms = _split(expression._replace(bracketed=False))
    else:
        return expression
    callee, *arguments = atoms
    return tree.Call(expression.span, callee, tuple(arguments)) if arguments else expression


def _split(atom: tree.Expression) -> list[tree.Expression]:
    """The arguments that an atom with its indexes and lists stands for."""
    suffixes: list[tree.Weakening | tree.Index] = []
    while isinstance(atom, tree.Weakening | tree.Index) and not atom.bracketed:
        suffixes.append(atom)
        atom = atom.term if isinstance(atom, tree.Weakening) else atom.target
    atoms = [atom]
    for suffix in reversed(suffixes):
        if isinstance(suffix, tree.Weakening) and suffix.as_list is not None:
            atoms.append(suffix.as_list)
        elif len(atoms) == 1:
            atoms[0] = suffix
        else:
            span = Span(suffix.span.source, atoms[-1].span.start, suffix.span.end)
            atoms[-1] = (
                suffix._replace(span=span, term=atoms[-1])
                if isinstance(suffix, tree.Weakening)
                else suffix._replace(span=span, target=atoms[-1])
            )
    return atoms
