Zeros{n} : Q2^n -- error: type
Zeros{n} = (qfalse, Zeros{n-1})
Main = Zeros{2}
