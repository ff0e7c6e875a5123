Tilt x = ifo x then 0.6 * qfalse + 0.8 * qtrue -- error: orthogonality
         else 0.8001 * qfalse - sqrt (1 - 0.8001^2) * qtrue
