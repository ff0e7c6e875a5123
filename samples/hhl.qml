-- The HHL algorithm: solve A x = b for the matrix A = [[3/2, 1/2], [1/2, 3/2]].
--
-- Phase estimation writes A's eigenvalue, 1 or 2, into a clock. A flag turns towards 1 by the
-- inverse of that number, and the clock is wound back. Where the flag is 1, the state is A⁻¹ b.
--
--   qml> Estimate |00> |+>         the clock shows 2: |100⟩ and |101⟩
--   qml> :given 1., Solve qfalse   5 times in 8, and then x is (3, −1) scaled to norm 1
--   qml> :given 1., Solve |->      always, since A leaves this b alone

-- e^(iAt), as A is 3/2 + X/2.
Evolve{t} : Q2 -o Q2
Evolve{t} b = exp (3/2 * i * t) * Rx{-t} b

-- Where the clock starts at 0, it ends at the eigenvalue of each part of b.
Estimate : Q2^2 -o Q2 -o Q2^2 * Q2
Estimate clock b =
  let clock = Map{2, Had} clock
      b = Evolve{pi/2 * clock} b
  in (Adjoint{Qft{2}} clock, b)

-- The flag, and then the qubit that holds x where the flag is 1.
Solve : Q2 -o Q2 * Q2
Solve b =
  let (clock, b) = Estimate |00> b
      flag = Ry{2 * asin (1 / max clock 1)} qfalse
      (|00>, b) = Adjoint{Estimate} clock b      -- the checker proves that the clock is back at 0
  in (flag, b)
