"""Terms whose values read qubits, as core terms.

Many programs read none, so a module that is named as `reading.kets` is loaded at its first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["kets", "phases", "rotations", "selection", "tables"]

if TYPE_CHECKING:
    from qmlrepl.check.reading import kets, phases, rotations, selection, tables
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(name)
        return import_module(f"{__name__}.{name}")
