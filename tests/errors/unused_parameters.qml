Constant x y z = Had qfalse -- error: linearity
