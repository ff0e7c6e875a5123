"""Packages that only some features need."""

from importlib import import_module
from typing import Any

from qmlrepl.errors import QmlError


def require(module: str, extra: str, purpose: str) -> Any:
    """Import a module of an extra, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise QmlError(
            "file",
            f"{purpose} needs the extra [{extra}]",
            notes=[str(error)],
            hint=f'Install it from the folder of qmlrepl\'s source: pip install ".[{extra}]"',
        ) from None
