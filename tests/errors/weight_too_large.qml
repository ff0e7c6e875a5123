Uneven = qfalse + 2 * qtrue -- error: amplitude
