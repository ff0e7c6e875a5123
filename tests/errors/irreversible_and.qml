Main a b = (a, a && b) -- error: orthogonality
