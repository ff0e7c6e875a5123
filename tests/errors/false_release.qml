Main x = let (y, qfalse) = CNot x qfalse in y -- error: orthogonality
