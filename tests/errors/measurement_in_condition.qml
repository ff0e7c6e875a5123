Flip c = ifo Meas c then qfalse else qtrue -- error: strictness
