Main (x : Q2^4) = ket{4} (mod (7 * x) 15) -- error: orthogonality
