Turn{n} : Q2 -o Q2
Turn{n} x = Phase{pi / n} x -- error: amplitude
Main x = Turn{0} x
