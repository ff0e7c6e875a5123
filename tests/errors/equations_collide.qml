U |0> = qtrue
U |1> = qtrue -- error: orthogonality
