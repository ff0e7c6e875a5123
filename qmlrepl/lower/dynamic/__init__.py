"""From a typed circuit to a dynamic one, for hardware or for sampling."""

from qmlrepl.lower.dynamic.lowering import hardware_circuit, sampling_circuit

__all__ = ["hardware_circuit", "sampling_circuit"]
