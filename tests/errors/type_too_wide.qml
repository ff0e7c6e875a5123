Main (xs : Q2^1000000000) = xs -- error: limit
