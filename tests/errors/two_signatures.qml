Coin : Q2
Coin : Q2 -- error: scope
Coin = |+>
