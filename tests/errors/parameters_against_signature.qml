Turn : Q2 * Q2 -o Q2 * Q2
Turn x y = (y, x) -- error: type
