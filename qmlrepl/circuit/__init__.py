"""Gates, blocks and the circuits made of them."""
