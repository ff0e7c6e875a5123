Main (x,qb) |- Had (x); -- error: syntax
