-- The CHSH game: a shared pair wins more often than any classical plan can.
--
-- A referee gives Alice a random bit x, and Bob a random bit y. Without talking, they answer
-- with bits a and b, and win if a xor b = x and y. No classical plan wins more than 3 games in
-- 4. Measuring the halves of a pair at well-chosen angles wins cos²(π/8) of them.
--
--   qml> Game{Agreed}                   1, a win, with 75%
--   qml> Game{Entangled}                1, a win, with 85.36%
--   qml> Entangled qtrue qtrue          to this question the answers mostly differ
--   qml> :sample 1000 Game{Entangled}   about 854 wins

-- Measures along a line at the angle a from |0⟩ towards |1⟩. The halves of a pair, measured at
-- angles a and b, agree with probability cos²(a − b).
MeasureAt{a} : Q2 -o Q2
MeasureAt{a} q = Meas (Ry{-2 * a} q)

-- Each player chooses an angle by the question. Only for x = y = 1 are the two far apart.
Alice, Bob : Q2 -o Q2 -o Q2
Alice x q = if x then MeasureAt{pi/4} q else MeasureAt{0} q
Bob y q = if y then MeasureAt{-pi/8} q else MeasureAt{pi/8} q

-- The quantum plan, from the two questions to the two answers.
Entangled : Q2 -o Q2 -o Q2 * Q2
Entangled x y = let (hers, his) = Epr in (Alice x hers, Bob y his)

-- A best classical plan: ignore the questions, and both answer 0.
Agreed : Q2 -o Q2 -o Q2 * Q2
Agreed x y = (qfalse, qfalse) [x y]

-- Plays one game by a plan, and gives 1 for a win.
Game{Plan} : Q2
Game{Plan} = let x = Meas |+>
                 y = Meas |+>
                 (a, b) = Plan x y
                 (a, differ) = CNot a b
                 (x, y, lost) = Toffoli x y differ
             in Qnot lost [x y a]
