-- QAOA for MaxCut: part the vertices of a graph so that many edges run between the parts.
--
-- Qubit j says on which side vertex j lies. A layer turns the phase of each cut by g times its
-- size, and then mixes neighbouring cuts by the angle b. On a ring, one layer with the best
-- angles cuts three quarters of the edges on average, where a guess cuts half.
--
--   qml> Qaoa{4, Ring 4, [(pi/4, pi/8)]}                  |0101⟩ and |1010⟩ have 26.56% each
--   qml> Size{4, Ring 4, [(pi/4, pi/8)]}                  all 4 edges are cut with 53.12%
--   qml> :expect Z0 Z1, Qaoa{6, Ring 6, [(pi/4, pi/8)]}   −1/2: this edge is cut 3 times in 4
--   qml> :plot g = 0 .. pi, :expect Z0 Z1, Qaoa{6, Ring 6, [(g, pi/8)]}   least at π/4

-- The edges of a ring of n vertices.
Ring n = [(j, mod (j + 1) n) | j <- [0 .. n-1]]

-- How many edges the cut x crosses.
Cut edges x = sum [x!j /= x!k | (j, k) <- edges]

-- The state after one layer for each pair (g, b) of angles.
Qaoa{n, edges, angles} : Q2^n
Qaoa{n, edges, angles} =
  let x = Map{n, Had} (ket{n} 0)
      for (g, b) in angles: x = Map{n, Rx{2 * b}} (exp (-i * g * Cut edges x) * x)
  in x

-- The size of the cut that a measurement finds.
Size{n, edges, angles} : Q2^(ceil (log2 (length edges + 1)))
Size{n, edges, angles} =
  let x = measure Qaoa{n, edges, angles} in ket{ceil (log2 (length edges + 1))} (Cut edges x)
