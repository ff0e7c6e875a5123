Coin, Die : Q2 -- error: scope
Coin = |+>
