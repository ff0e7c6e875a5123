"""Proofs about circuits that are too wide for any matrix."""
