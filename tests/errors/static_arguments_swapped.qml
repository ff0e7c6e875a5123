Main (xs : Q2^2) = Map{Had, 2} xs -- error: type
