Each{n} : Q2^n -o Q2^n
Each{0} none = none
Each{n} (x, rest) = (Had x, Each{n-1} rset) -- error: scope
