"""`Permutation` and `Diagonal` blocks as gates. docs/arithmetic.md explains the methods."""
