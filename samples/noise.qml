-- Noise on one qubit, to import into your own programs.
--
-- Each channel has the type Q2 -o Q2. Write `import noise` at the top of a file, and then
-- Map{n, Depolarise{0.01}} xs for noise on a whole register.
--
--   qml> BitFlip{0.1} qfalse      |1⟩ with 10%
--   qml> PhaseFlip{0.5} |+>       a fair coin: the phase is gone
--   qml> Depolarise{0.3} qfalse   |1⟩ with 20%, since two of the three errors flip the bit
--   qml> Damp{0.25} qtrue         |0⟩ with 25%
--   qml> :kraus Damp{0.36}        its two Kraus operators

-- Measures as 1 with probability p.
Chance{p} : Q2
Chance{p} = sqrt (1 - p) * qfalse + sqrt p * qtrue

-- X, with probability p.
BitFlip{p} : Q2 -o Q2
BitFlip{p} x = if Chance{p} then X x else x

-- Z, with probability p.
PhaseFlip{p} : Q2 -o Q2
PhaseFlip{p} x = if Chance{p} then Z x else x

-- X, Y or Z, with probability p/3 each. At p = 3/4 nothing is left of the state.
Depolarise{p} : Q2 -o Q2
Depolarise{p} x =
  let (hit, third, half) = measure (Chance{p}, Chance{1/3}, Chance{1/2})
      x = if hit && (third || half) then X x else x
  in if hit && not third then Z x else x

-- Amplitude damping: |1⟩ decays to |0⟩ with probability p.
Damp{p} : Q2 -o Q2
Damp{p} x = let (x, photon) = Emit{p} x in x [photon]

-- The qubit, and the photon that it may have sent out.
Emit{p} : Q2 -o Q2 * Q2
Emit{p} |0> = |00>
Emit{p} |1> = sqrt (1 - p) * |10> + sqrt p * |01>
