Mix x = (qtrue, Meas x) + (qfalse, x) -- error: strictness
