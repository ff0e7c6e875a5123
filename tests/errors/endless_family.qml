Up{n} : Q2 -o Q2
Up{n} x = Up{n+1} x -- error: limit
Main x = Up{0} x
