Lean x = ifo x then qfalse else qfalse + qtrue -- error: orthogonality
