"""Measurement outcomes of a closed circuit, by the method that suits it."""
