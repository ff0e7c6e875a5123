Ping x = Pong x
Pong x = Ping x -- error: scope
