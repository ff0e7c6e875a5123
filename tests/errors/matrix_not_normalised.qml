Main = Matrix{[[1, 1], [1, -1]]} qfalse -- error: orthogonality
