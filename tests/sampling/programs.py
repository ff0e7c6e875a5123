import qmlrepl

PROGRAM = qmlrepl.loads("""
Toss : Q2
Toss = Meas |+>
Noise{p, F} : Q2 -o Q2
Noise{p, F} q = if sqrt (1-p) * qfalse + sqrt p * qtrue then F q else q
NoisyGhz{n} : Q2^n
NoisyGhz{n} = Map{n, Noise{0.01, X}} Ghz{n}

Tele q = let (a, b) = Epr
             (q, a) = CNot q a
             b = if a then X b else b
         in if Had q then Z b else b

-- A round of BB84 with an eavesdropper: whether the bases agree, and whether the bits differ.
Basis c q = if c then Had q else q
Round = let bit = Toss
            alice = Toss
            eve = Toss
            bob = Toss
            seen = Meas (Basis eve (Basis alice bit))
            found = Meas (Basis bob (Basis eve seen))
            (alice, bob) = CNot alice bob
            (bit, found) = CNot bit found
        in (Qnot bob, found) [bit alice]
Either a b = if a then qtrue [b] else b
Both a b = if a then b else qfalse [b]
RoundFirst{n} : Q2
RoundFirst{0} = qfalse
RoundFirst{n} = let caught = Both Round
                    rest = RoundFirst{n-1}
                in Either caught rest
RoundLast{n} : Q2
RoundLast{0} = qfalse
RoundLast{n} = let rest = RoundLast{n-1}
                   caught = Both Round
               in Either caught rest

Chain{n} : Q2^n -o Q2^n
Chain{1} x = x
Chain{n} (a, b, (rest : Q2^(n-2))) = let (a, b) = CZ a b in (a, Chain{n-1} (b, rest))
Layers{n, k, p} : Q2^n
Layers{n, 0, p} = Register{n, 0}
Layers{n, k, 0} = Chain{n} (Map{n, Ry{0.7}} Layers{n, k-1, 0})
Layers{n, k, p} = Chain{n} (Map{n, Noise{p, Z}} (Map{n, Ry{0.7}} Layers{n, k-1, p}))
Cluster{n} : Q2^n
Cluster{n} = Map{n, Had} (Chain{n} (Map{n, Had} Register{n, 0}))

-- A sweep down the row and one back up: every output depends on every gate of the first.
Sweep{n} : Q2^n -o Q2^n
Sweep{1} x = x
Sweep{n} (a, b, (rest : Q2^(n-2))) =
  let (a, b) = CZ (Ry{0.7} a) (Ry{0.7} b)
      (b, (rest : Q2^(n-2))) = Sweep{n-1} (b, rest)
      (a, b) = CZ (Ry{0.4} a) (Ry{0.4} b)
  in (a, b, rest)

-- The same with Clifford gates.
Weave{n} : Q2^n -o Q2^n
Weave{1} x = x
Weave{n} (a, b, (rest : Q2^(n-2))) =
  let (a, b) = CZ (Had a) (Had (S b))
      (b, (rest : Q2^(n-2))) = Weave{n-1} (b, rest)
      (a, b) = CZ (Had a) (Had (S b))
  in (Had a, b, rest)
Mesh{n} : Q2^n
Mesh{n} = Weave{n} (Map{n, Had} Register{n, 0})
""")
