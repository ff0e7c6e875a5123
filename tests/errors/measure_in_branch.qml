Main x = ifo x then measure |+> else qfalse -- error: strictness
