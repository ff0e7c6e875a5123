Main (x : Q2) (y : Q2) = x ⊗ y -- error: amplitude
