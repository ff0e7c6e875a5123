Look c x = ifo c then (qtrue, if x then qtrue else qfalse) else (qfalse, x) -- error: strictness
