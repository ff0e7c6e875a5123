"""The core language: what the checker produces, and every later stage reads."""
