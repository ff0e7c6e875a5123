U |0> y = (qfalse, y) -- error: type
