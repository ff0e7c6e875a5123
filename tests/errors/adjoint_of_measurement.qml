Undo x = Adjoint{Meas} x -- error: strictness
