Drop c x = ifo c then qtrue [x] else qfalse [x] -- error: strictness
