Main (q : Q2^2) = (Had q[0], q[1]) -- error: type
