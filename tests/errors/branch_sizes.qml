Main c = if c then qtrue else Epr -- error: type
