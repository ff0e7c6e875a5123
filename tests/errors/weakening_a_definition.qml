Main x = x [Epr] -- error: scope
