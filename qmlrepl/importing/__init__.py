"""OpenQASM files and Qiskit circuits, written out as QML definitions."""
