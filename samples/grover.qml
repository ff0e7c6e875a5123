-- Grover's search: find one item among 2ⁿ in about √2ⁿ queries.
--
-- The state starts at an angle θ from the wrong answers, with sin θ = 1/√2ⁿ. Each round is two
-- reflections, which turn it by 2θ towards the right one. After k rounds, a measurement finds
-- that one with probability sin²((2k+1)θ).
--
--   qml> Search{2, 3}                     |11⟩, with certainty, after one round
--   qml> :sample Search{5, 19}            10011, which is 19, about 999 times in 1000
--   qml> Grover{3, 2, FlipSign{3, 5}}     |101⟩ has 94.53% after two rounds
--   qml> Grover{3, 4, FlipSign{3, 5}}     too many rounds turn past the answer
--   qml> runTC Round{3, FlipSign{3, 5}}   the circuit of one round

-- Every item, with equal amplitudes.
Uniform{n} : Q2^n
Uniform{n} = Map{n, Had} Register{n, 0}

-- Reflects each amplitude in the mean of them all.
Diffuse{n} : Q2^n -o Q2^n
Diffuse{n} xs = -Map{n, Had} (FlipSign{n, 0} (Map{n, Had} xs))

-- One round. The oracle changes the sign of the items that are sought.
Round{n, Oracle} : Q2^n -o Q2^n
Round{n, Oracle} xs = Diffuse{n} (Oracle xs)

-- The state after k rounds.
Grover{n, k, Oracle} : Q2^n
Grover{n, k, Oracle} = Repeat{n, k, Round{n, Oracle}} Uniform{n}

-- Looks for one item, with the best number of rounds: π/4θ, rounded down.
Search{n, item} : Q2^n
Search{n, item} = Grover{n, div pi (4 * asin (1 / sqrt (2^n))), FlipSign{n, item}}
