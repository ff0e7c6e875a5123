"""The catalogue of syntax errors."""
