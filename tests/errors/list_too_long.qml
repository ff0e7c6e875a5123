xs = [1 .. 10^12] -- error: limit
