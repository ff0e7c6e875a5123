-- Names that have since got a meaning of their own.
sum for ket = CNot for ket

import Int = let for = Had Int in for

measure (true,qb) |- if true then qfalse else qtrue :: qb;

Below{n} : Q2
Below{n} = if n<-1 then qtrue else qfalse

Fold{length, not} : Q2^length -o Q2^length
Fold{0, not} all = all
Fold{length, not} (min, max) = (not min, Fold{length-1, not} max)

Keep Bool Num = Bool [Num]

Turned = ifo -qtrue then i * qfalse else qtrue

Root x = Quarter x

-- Copied from 'classic.qml'.

-- Negation.
Not (x,qb) |- ifo x then qfalse else qtrue :: qb;

-- The Hadamard gate; hF is 1/√2.
Had (x,qb) |- ifo x then hF * qfalse + (-hF) * qtrue
                    else hF * qfalse + hF * qtrue :: qb;

-- A quarter turn of the phase; 0 :+ 1 is the imaginary unit.
Quarter (x,qb) |- ifo x then (0 :+ 1) * qtrue else qfalse :: qb;

-- Negates t where c is 1.
CNot (c,qb) (t,qb) |- ifo c then (qtrue, Not (t)) else (qfalse, t) :: qb*qb;
