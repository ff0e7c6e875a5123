Main (a : Q2^3) (b : Q2^3) = (a, a + b) -- error: linearity
