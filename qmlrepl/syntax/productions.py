"""How productions are written down. PLY's own way needs docstrings, which `python -OO` strips."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from qmlrepl.source import Span

Action = Callable[..., Any]
_Action = TypeVar("_Action", bound=Action)


class Production(NamedTuple):
    """Without an action, the value is that of the only symbol."""

    name: str
    symbols: list[str]
    precedence: str | None
    action: Action | None


class Productions(list[Production]):
    """A grammar, gathered from texts of the form `name : symbol symbol %prec LEVEL`."""

    def produce(self, texts: tuple[str, ...], action: Action | None) -> None:
        for text in texts:
            production, _, precedence = text.partition(" %prec ")
            name, _, *symbols = production.split()
            self.append(Production(name, symbols, precedence or None, action))

    def rule(self, *texts: str) -> Callable[[_Action], _Action]:
        """Productions whose action is the decorated function."""

        def register(action: _Action) -> _Action:
            self.produce(texts, action)
            return action

        return register

    def alias(self, *texts: str) -> None:
        """Productions of one symbol, with its value."""
        self.produce(texts, None)

    def inner(self, *texts: str) -> None:
        """Productions with the value of their second symbol."""
        self.produce(texts, lambda span, *values: values[1])

    def repeat(self, name: str, item: str, separator: str = "") -> None:
        """A list of one or more items."""
        self.produce((f"{name} : {item}",), first_item)
        self.produce((f"{name} : {name} {separator} {item}",), next_item)


def first_item(span: Span, item: object) -> list[object]:
    return [item]


def next_item(span: Span, items: list[object], *rest: object) -> list[object]:
    """Append in place, so that a long list takes linear time."""
    items.append(rest[-1])
    return items
