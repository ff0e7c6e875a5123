Main = if Epr then qtrue else qfalse -- error: type
