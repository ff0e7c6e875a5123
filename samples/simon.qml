-- Simon's problem: find the secret s of a function with F x = F (xor x s), in about n queries.
--
-- Writing F x down leaves x in an equal superposition of two numbers that differ by s. After
-- Had on each qubit, only the y that share an even number of ones with s can be measured.
-- Any n − 1 independent y settle s. A classical search needs about √2ⁿ queries.
--
--   qml> Simon{3, \x -> Hide 6 x}              |000⟩, |001⟩, |110⟩ and |111⟩, with 25% each
--   qml> Secrets 3 [1, 7]                      [6]: two of them are enough
--   qml> :sample 8 Simon{6, \x -> Hide 45 x}   eight equations for a longer secret

-- A function that takes just x and xor x s to the same number.
Hide s x = min x (xor x s)

-- One query of a function F on n-bit numbers.
Simon{n, F} : Q2^n
Simon{n, F} =
  let x = Map{n, Had} (ket{n} 0)
      y = ket{n} (F x)
  in measure (Map{n, Had} x) [y]

-- The secrets other than 0 that agree with the measured ys. For large n, one would eliminate.
Secrets n ys = [s | s <- [1 .. 2^n - 1], all [mod (popcount (band s y)) 2 == 0 | y <- ys]]
