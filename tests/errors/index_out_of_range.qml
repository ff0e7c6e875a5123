Main (x : Q2^3) = let x!3 = Had x!0 in x -- error: type
