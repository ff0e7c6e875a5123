Coin = |+>
Coin = |-> -- error: scope
