"""Circuits to matrices and states."""
