"""Measurements of speed, memory, scale, circuit size and limits: `python -m benchmarks`."""
