"""Circuits and curves as SVG, PNG, PDF and LaTeX."""
