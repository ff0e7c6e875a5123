"""Matrices to CNOTs and one-qubit gates, global phase included."""
