Huge = exp 1000 * qtrue -- error: amplitude
