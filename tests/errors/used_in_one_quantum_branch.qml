Pick c x = ifo c then (qtrue, x) else (qfalse, qfalse) -- error: linearity
