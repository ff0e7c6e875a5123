"""Typed circuits, the compiler that builds them and the optimiser that shrinks them."""
