Main (xs : Q2^2) = Map{Had} xs -- error: type
