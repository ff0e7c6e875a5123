"""Arithmetic blocks as gates, from the top down:

- `block_gates` picks a method for one block;
- `register_updates` and `phases` carry out a permutation and a diagonal;
- `value_bits`, `derived_operators` and `recipes` compute a value onto scratch wires;
- `modular`, `long_multiplication`, `adders` and `tables` are the textbook circuits;
- `tape` records their flips and uncomputes them, and `toffolis` turns those into gates.
"""
