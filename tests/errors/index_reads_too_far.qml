Main (a : Q2^2) = (a, ket{2} ([1, 2, 3]!a)) -- error: type
