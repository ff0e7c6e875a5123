Main = |0> + |11> -- error: type
