-- Bernstein–Vazirani: read a hidden string of n bits with one query.
--
-- The oracle knows a secret s, and tells the parity of the bits that x has in common with it.
-- A classical program needs n queries, one for each bit. Asked about every x at once, the
-- oracle writes the signs (−1)^(s·x), and that is what Hadamard gates make of |s⟩.
--
--   qml> Reveal{4, Secret{4, 11}}       |1011⟩, which is 11
--   qml> Reveal{12, Secret{12, 2026}}   |011111101010⟩
--   qml> Secret{4, 11} |0010> qfalse    |00101⟩: a classical query learns one bit
--   qml> runTC Secret{4, 11}            a controlled not for each 1 in the secret

-- The oracle for a secret s below 2ⁿ: it takes (x, y) to (x, y xor s·x).
Secret{n, s} : Q2^n -o Q2 -o Q2^n * Q2
Secret{0, 0} none y = (none, y)
Secret{n, s} (x, rest) y =
  let (x, y) = if s >= 2^(n-1) then CNot x y else (x, y)
  in (x, Secret{n-1, mod s (2^(n-1))} rest y)

-- Finds the secret of an oracle on n bits.
Reveal{n, Oracle} : Q2^n
Reveal{n, Oracle} =
  let ((xs, y) : Q2^n * Q2) = Oracle (Map{n, Had} Register{n, 0}, |->)
  in Map{n, \x -> Meas (Had x)} xs [y]
