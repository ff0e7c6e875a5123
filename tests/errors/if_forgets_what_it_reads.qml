Main a b = if a == b then qtrue else qfalse -- error: linearity
