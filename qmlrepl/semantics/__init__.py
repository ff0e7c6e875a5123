"""The meaning of core terms, computed without circuits."""
