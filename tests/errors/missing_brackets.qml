Main x = Had Qnot x -- error: type
