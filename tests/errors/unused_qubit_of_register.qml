Main (x : Q2^3) = (x!0, x!1) -- error: linearity
