Each{n} : Q2^m -o Q2^n -- error: scope
Each{n} xs = xs
