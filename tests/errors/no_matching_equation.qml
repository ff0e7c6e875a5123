Bit{n} : Q2
Bit{0} = qfalse
Bit{1} = qtrue
Main = Bit{2} -- error: type
