Flip |0> y = (qfalse, y)
Flip |1> = qtrue -- error: type
