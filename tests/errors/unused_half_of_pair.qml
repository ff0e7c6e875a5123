Half = let (a, b) = Epr -- error: linearity
       in a
