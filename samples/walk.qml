-- A quantum walk: with a coin in superposition, a walker spreads as k rather than as √k.
--
-- At each step the walker tosses a coin with Had, and moves one place up or down a ring of 2ⁿ
-- places. If nobody looks at the coin, the paths interfere: they cancel near the start, and
-- build up about k/√2 places away from it.
--
--   qml> Quantum{3, 3}      three steps from place 4: 62.5% at place 3, and 12.5% at 1, 5 and 7
--   qml> Classical{3, 3}    the binomial 1 : 3 : 3 : 1 at those places
--   qml> Quantum{5, 12}     twelve steps from place 16: the peak is at place 8
--   qml> Classical{5, 12}   the peak stays at place 16

-- Adds 1 to a number, modulo 2ⁿ: a last bit of 1 becomes 0 and carries.
Up{n} : Q2^n -o Q2^n
Up{0} none = none
Up{n} ((high, low) : Q2^(n-1) * Q2) = ifo low then (Up{n-1} high, qfalse) else (high, qtrue)

-- Tosses the coin, and moves up for 1 and down for 0.
Step{n, Toss} : Q2 -o Q2^n -o Q2 * Q2^n
Step{n, Toss} coin place =
  let coin = Toss coin
  in ifo coin then (coin, Up{n} place) else (coin, Adjoint{Up{n}} place)

-- Where the walker is found after k steps from the middle of the ring.
Walk{n, k, Toss} : Q2^n
Walk{n, k, Toss} =
  let (coin, place) = Repeat{n+1, k, Step{n, Toss}} (qfalse, Register{n, 2^(n-1)})
  in Map{n, Meas} place [coin]

-- The walk with a coin that nobody looks at.
Quantum{n, k} : Q2^n
Quantum{n, k} = Walk{n, k, Had}

-- The same walk with each toss measured is the drunkard's walk.
Classical{n, k} : Q2^n
Classical{n, k} = Walk{n, k, \coin -> Meas (Had coin)}
