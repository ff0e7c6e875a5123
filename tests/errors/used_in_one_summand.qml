Mix x = (qtrue, x) + (qfalse, qfalse) -- error: linearity
