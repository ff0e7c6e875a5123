"""The Python API: a checked program, and the results that it gives."""
