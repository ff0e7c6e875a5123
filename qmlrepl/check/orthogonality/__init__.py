"""Proving that two terms are orthogonal: by rules, and else by their inner product."""
