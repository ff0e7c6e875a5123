"""Declarations to definitions, and names to the definitions that they mean."""
