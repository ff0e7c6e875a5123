Lose x = ifo x then qtrue else qtrue -- error: orthogonality
