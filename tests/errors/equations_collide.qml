U |0> = qtrue -- error: orthogonality
U |1> = qtrue
