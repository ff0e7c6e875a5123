"""An interactive shell and compiler for QML, the functional quantum language."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from qmlrepl.errors import QmlError
from qmlrepl.version import VERSION as __version__

if TYPE_CHECKING:
    from qmlrepl.api.program import Program, from_qiskit, load, loads

__all__ = [
    "Program",
    "QmlError",
    "__version__",
    "from_qiskit",
    "load",
    "load_ipython_extension",
    "loads",
]


def __getattr__(name: str) -> Any:
    # Pygments imports this package for its lexer alone, and should not pay for NumPy.
    if name in ("Program", "from_qiskit", "load", "loads"):
        return getattr(import_module("qmlrepl.api.program"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


def load_ipython_extension(ipython: Any) -> None:
    """Add the `%%qml` cell; `%load_ext qmlrepl` calls this."""
    import_module("qmlrepl.shell.ipython_magic").register(ipython)
