Main = Adjoint{Epr} -- error: type
