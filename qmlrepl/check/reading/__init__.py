"""Terms whose values read qubits, as core terms."""
