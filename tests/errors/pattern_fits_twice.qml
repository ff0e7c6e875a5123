Main (t : (Q2 * Q2) * Q2^2) = let (a, b, c, d) = t in (d, c, b, a) -- error: type
