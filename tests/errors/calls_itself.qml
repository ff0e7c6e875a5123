Loop x = Loop (Had x) -- error: scope
