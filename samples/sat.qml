-- Grover's search for an assignment that satisfies a formula.
--
-- A formula is a list of clauses, and a clause a list of literals: 2 is the second variable,
-- and −2 its negation. The oracle is the formula itself. The compiler finds the circuit that
-- works it out, and the one that cleans up afterwards.
--
--   qml> Solutions 4 Puzzle           [10]: there is one, which is 1010 in binary
--   qml> Solve{4, Puzzle, 3}          |1010⟩ has 96.13% after three rounds
--   qml> Solve{2, [[1], [-2]], 1}     |10⟩, with certainty
--   qml> runTC Oracle{2, [[1, -2]]}   the oracle as a box; see :set boxes off

import grover

Puzzle = [[1, 2], [-1, 3], [-2, -3], [-2, 4], [-3, -4], [1, -4]]

-- Whether the bits of x make some literal of each clause true.
Satisfies formula x = all [any [x!(abs l - 1) == (l > 0) | l <- clause] | clause <- formula]

-- Changes the sign of the assignments that satisfy the formula.
Oracle{n, formula} : Q2^n -o Q2^n
Oracle{n, formula} x = ifo Satisfies formula x then -x else x

-- The state after some rounds. For m solutions, about π/4 · √(2ⁿ/m) rounds are best.
Solve{n, formula, rounds} : Q2^n
Solve{n, formula, rounds} = Grover{n, rounds, Oracle{n, formula}}

-- The classical way, for comparison. Satisfies takes a list of bits as well as a register.
Solutions n formula =
  [x | x <- [0 .. 2^n - 1], Satisfies formula [mod (div x (2^(n-k))) 2 | k <- [1 .. n]]]
