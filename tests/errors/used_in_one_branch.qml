Pick c x = if c then x else qtrue -- error: linearity
