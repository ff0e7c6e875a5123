-- The classic notation of the 2008 Haskell compiler: gates, a half adder and a coin.
--
-- A definition reads  Name (parameter,type) ... |- term :: type;  and has no layout.
--
--   qml> runTC Toff               one gate
--   qml> HalfAdd (qtrue, qtrue)   |110⟩: the first input, the carry and the sum of 1 + 1
--   qml> Bell                     1/√2 |00⟩ + 1/√2 |11⟩
--   qml> Coin                     a mixed state, 0 or 1 with 50% each
--   qml> runStrict                Coin and Reset measure; the others are strict

-- Negation.
Not (x,qb) |- ifo x then qfalse else qtrue :: qb;

-- The Hadamard gate; hF is 1/√2.
Had (x,qb) |- ifo x then hF * qfalse + (-hF) * qtrue
                    else hF * qfalse + hF * qtrue :: qb;

-- A quarter turn of the phase; 0 :+ 1 is the imaginary unit.
Quarter (x,qb) |- ifo x then (0 :+ 1) * qtrue else qfalse :: qb;

-- Negates t where c is 1.
CNot (c,qb) (t,qb) |- ifo c then (qtrue, Not (t)) else (qfalse, t) :: qb*qb;

-- Negates t where both a and b are 1.
Toff (a,qb) (b,qb) (t,qb) |- ifo a then (qtrue, CNot (b,t))
                                   else (qfalse, (b,t)) :: qb*(qb*qb);

-- Adds two bits, and keeps the first so that nothing is forgotten.
HalfAdd (a,qb) (b,qb) |- let (a1,rest) = Toff (a,b,qfalse) in
                         let (b1,carry) = rest in
                         let (a2,sum) = CNot (a1,b1) in
                         (a2,(carry,sum)) :: qb*(qb*qb);

-- An entangled pair.
Bell |- CNot (Had (qfalse), qfalse) :: qb*qb;

-- Half of that pair. The brackets measure the other half and throw it away.
Coin |- let (x,y) = Bell () in x [y] :: qb;

-- Forgets a qubit and gives a fresh one.
Reset (x,qb) |- qfalse [x] :: qb;
