-- Teleportation: send a qubit with one shared pair and two classical bits.
--
-- The algorithm and its names are those of J. Grattage, "An overview of QML with a
-- concrete implementation in Haskell" (arXiv:0806.2735).
--
--   qml> runTC Tele         three wires, of which the two measured ones are garbage
--   qml> runI Tele          each of Alice's four outcomes leaves Bob the same qubit
--   qml> runS Tele          the identity: as a channel, Tele is a plain wire
--   qml> Tele (Had qtrue)   1/√2 |0⟩ − 1/√2 |1⟩, the state that went in

-- The Hadamard gate. The branches of an ifo are the columns of its matrix.
Had : Q2 -o Q2
Had b = ifo b then qfalse - qtrue else qfalse + qtrue

-- Negation, which keeps a superposition alive.
Qnot : Q2 -o Q2
Qnot b = ifo b then qfalse else qtrue

-- A measurement: unlike ifo, a plain if looks at its condition.
Meas : Q2 -o Q2
Meas b = if b then qtrue else qfalse

-- Negates t where s is 1.
CNot : Q2 -o Q2 -o Q2 * Q2
CNot s t = ifo s then (qtrue, Qnot t) else (qfalse, t)

-- The entangled pair that Alice and Bob share beforehand.
Epr : Q2 * Q2
Epr = (qtrue, qtrue) + (qfalse, qfalse)

-- Finds out which Bell state two qubits are in: its sign bit, then its parity bit.
Bmeas : Q2 -o Q2 -o Q2 * Q2
Bmeas x y = let (sign, parity) = CNot x y
            in (Meas (Had sign), Meas parity)

-- Mends a flipped bit.
U01 : Q2 -o Q2
U01 q = ifo q then qfalse else qtrue

-- Mends a flipped sign.
U10 : Q2 -o Q2
U10 q = ifo q then -qtrue else qfalse

-- Mends both.
U11 : Q2 -o Q2
U11 q = ifo q then -qfalse else qtrue

-- Bob's part: the two bits from Alice choose the repair for his qubit.
U : Q2 -o Q2 * Q2 -o Q2
U q (sign, parity) =
  if sign then (if parity then U11 q else U10 q)
          else (if parity then U01 q else q)

-- Alice measures q together with her half of the pair, and q turns up in Bob's half.
Tele : Q2 -o Q2
Tele q = let (alice, bob) = Epr
             message = Bmeas q alice
         in U bob message
