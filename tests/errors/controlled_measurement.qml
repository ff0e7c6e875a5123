Look c x = Ctrl{1, Meas} (c, x) -- error: strictness
