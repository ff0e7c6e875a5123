"""The commands. `table` lists them; each takes the context and the span of its argument."""
