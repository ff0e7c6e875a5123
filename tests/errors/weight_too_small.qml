Half = 0.5 * qtrue -- error: amplitude
