Main = ifo 1 < 2 then qtrue else qfalse -- error: type
