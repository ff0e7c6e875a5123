Main = |02> -- error: syntax
