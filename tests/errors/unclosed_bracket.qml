Main x = Had (Qnot x -- error: syntax
