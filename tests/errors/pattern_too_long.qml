Main = let (a, b, c) = Epr in (a, b, c) -- error: type
