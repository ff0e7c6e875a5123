First x y = x -- error: linearity
