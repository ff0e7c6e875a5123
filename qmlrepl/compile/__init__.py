"""Core terms to block circuits."""
