Main (a : Q2^2) q = (a, Ry{1 / a} q) -- error: amplitude
