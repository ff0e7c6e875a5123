-- The algorithms of the circuit-size table, in the ways that people write them without the prelude.

Not x = ifo x then qfalse else qtrue
H x = ifo x then qfalse - qtrue else qfalse + qtrue
Sign x = ifo x then -qtrue else qfalse
Look x = if x then qtrue else qfalse
Xor c t = ifo c then (qtrue, Not t) else (qfalse, t)
Pair = (qfalse, qfalse) + (qtrue, qtrue)

Each{n, F} : Q2^n -o Q2^n
Each{0, F} none = none
Each{n, F} (x, rest) = (F x, Each{n-1, F} rest)

SendInTurn q = let (a, b) = Pair
                   (q, a) = Xor q a
                   b = if Look a then Not b else b
               in if Look (H q) then Sign b else b

SendByTable{Both} : Q2 -o Q2
SendByTable{Both} q = let (a, b) = Xor (H qfalse) qfalse
                          (q, a) = Xor q a
                          m = Look (H q)
                          n = Look a
                      in if n then (if m then Both b else Not b) else (if m then Sign b else b)

SendDeferred q = let (a, b) = Pair
                     (q, a) = Xor q a
                     (a, b) = Xor a b
                     (q, b) = ifo H q then (qtrue, Sign b) else (qfalse, b)
                 in b [q a]

AndByCall a b t = ifo a then (qtrue, Xor b t) else (qfalse, b, t)
AndByCases a b t = ifo a then (ifo b then (a, b, Not t) else (a, b, t))
                         else (ifo b then (a, b, t) else (a, b, t))
AndByTable a b t =
  ifo a then (ifo b then (ifo t then |110> else |111>) else (ifo t then |101> else |100>))
        else (ifo b then (ifo t then |011> else |010>) else (ifo t then |001> else |000>))

Turns{n, k} : Q2 -o Q2^n -o Q2 * Q2^n
Turns{0, k} x none = (x, none)
Turns{n, k} x (c, rest) =
  let (c, x) = ifo c then (c, ifo x then exp (i * pi / 2^k) * x else x) else (c, x)
  in let (x, rest) = Turns{n-1, k+1} x rest in (x, c, rest)

Transform{n} : Q2^n -o Q2^n
Transform{0} none = none
Transform{n} (x, rest) = let (x, rest) = Turns{n-1, 1} (H x) rest in (Transform{n-1} rest, x)

AllOnes{n} : Q2^n -o Q2^n
AllOnes{1} x = Sign x
AllOnes{n} (x, rest) = ifo x then (qtrue, AllOnes{n-1} rest) else (qfalse, rest)

AllZeros{n} : Q2^n -o Q2^n
AllZeros{n} xs = Each{n, Not} (AllOnes{n} (Each{n, Not} xs))

AllButZeros{n} : Q2^n -o Q2^n
AllButZeros{0} none = none
AllButZeros{n} (x, rest) = ifo x then -(qtrue, rest) else (qfalse, AllButZeros{n-1} rest)

Amplify{n, Reflect} : Q2^n -o Q2^n
Amplify{n, Reflect} xs = Each{n, H} (Reflect (Each{n, H} (AllOnes{n} xs)))

Majority c b a = let (a, b) = Xor a b; (a, c) = Xor a c in AndByCall c b a
Unmajority c b a = let (c, b, a) = AndByCall c b a; (a, c) = Xor a c in (Xor c b, a)

-- The least significant pair (a, b) comes first.
Ripple{n} : Q2 -o (Q2 * Q2)^n -o Q2 * (Q2 * Q2)^n
Ripple{0} c none = (c, none)
Ripple{n} c ((a, b), rest) = let (c, b, a) = Majority c b a
                                 (a, rest) = Ripple{n-1} a rest
                                 (c, b, a) = Unmajority c b a
                             in (c, (a, b), rest)
