-- Grover's search for a colouring of a graph, in which no edge joins two of a colour.
--
-- Each vertex has two qubits, which spell its colour from 0 to 3. A graph is a list of edges.
--
--   qml> Colourings{2, [(0, 1)], 4, 0}       with no round, every pair of colours has 6.25%
--   qml> Colourings{2, [(0, 1)], 2, 2}       |0001⟩ and |0100⟩ have 47.27% each
--   qml> :sample Colourings{4, Kite, 3, 5}   one of the six with three colours, 99 times in 100

import grover

-- A square with one diagonal.
Kite = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)]

-- The colour that x gives to the vertex v.
Colour x v = 2 * x!(2*v) + x!(2*v + 1)

-- Whether x colours n vertices properly, with the first few colours.
Proper n edges colours x =
  all [Colour x v < colours | v <- [0 .. n-1]] && all [Colour x u /= Colour x v | (u, v) <- edges]

-- The state after some rounds. For m colourings, about π/4 · √(4ⁿ/m) rounds are best.
Colourings{n, edges, colours, rounds} : Q2^(2*n)
Colourings{n, edges, colours, rounds} =
  Grover{2*n, rounds, \(x : Q2^(2*n)) -> ifo Proper n edges colours x then -x else x}
