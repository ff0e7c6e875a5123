Lose x = ifo x then qtrue else qtrue -- error: orthogonality
User x = Had (Lose x)
Drop x y = User x -- error: linearity
Typo x = Qnto x -- error: scope
