Stay{n} : Q2 -o Q2
Stay{n} x = Stay{n} x -- error: scope
Main x = Stay{3} x
