Main x = Ry{pi * x} x -- error: orthogonality
