Main (a : Q2^20) (b : Q2^20) = (a, b, ket{20} (div a b)) -- error: amplitude
