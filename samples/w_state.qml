-- The W state: a single 1 spread over n qubits, and entanglement that survives a loss.
--
-- Lose one qubit of a GHZ state, and the others are left with a classical coin toss. Lose one
-- of a W state, and they are still entangled.
--
--   qml> W{3}                      1/√3 |001⟩ + 1/√3 |010⟩ + 1/√3 |100⟩
--   qml> :equiv W{5}, Relayed{5}   equal
--   qml> runTC Relayed{4}          two gates for each further qubit
--   qml> LoseOne{3} W{3}           a mixed state with coherence between 01 and 10
--   qml> LoseOne{3} Ghz{3}         00 or 11 with 50% each, and no coherence

-- By its definition: the 1 is in the first place, or somewhere in the rest.
W{n} : Q2^n
W{1} = qtrue
W{n} = sqrt (1/n) * (qtrue, Register{n-1, 0}) + sqrt (1 - 1/n) * (qfalse, W{n-1})

-- Takes 0 to all zeros, and 1 to the W state: x keeps its share and hands the rest on.
Spread{n} : Q2 -o Q2^n
Spread{1} x = x
Spread{n} x = let (x, next) = Ctrl{1, Ry{2 * acos (sqrt (1/n))}} x qfalse
                  (next, x) = CNot next x
              in (x, Spread{n-1} next)

-- As a laboratory would make it, by gates on neighbours.
Relayed{n} : Q2^n
Relayed{n} = Spread{n} qtrue

-- Throws the first of n qubits away.
LoseOne{n} : Q2^n -o Q2^(n-1)
LoseOne{n} (first, rest) = rest [first]
