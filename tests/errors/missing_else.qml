Main x = if x then qtrue -- error: syntax
