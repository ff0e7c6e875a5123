Main x = ket{1} (Had x) -- error: type
