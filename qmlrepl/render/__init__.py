"""Results and errors as text."""
