"""Rewrites that make a circuit smaller and keep its meaning."""
