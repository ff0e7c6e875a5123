Main (x, x) = x -- error: scope
