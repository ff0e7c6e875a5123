Nothing = 0 * qfalse + 0 * qtrue -- error: amplitude
