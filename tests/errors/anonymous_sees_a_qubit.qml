Main c (xs : Q2^2) = Map{2, \x -> CNot c x} xs -- error: scope
