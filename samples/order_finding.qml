-- Order finding for 15: the quantum part of Shor's factoring algorithm.
--
-- The order of a is the least r > 0 with aʳ = 1 modulo 15. The powers of a repeat with period
-- r, so the Fourier transform of their exponent, in t bits, peaks at the multiples of 2ᵗ/r.
-- For a = 7 those are the quarters, so r = 4. Then 7² − 1 = 48 and 7² + 1 = 50 each share a
-- factor with 15, and greatest common divisors give 15 = 3 × 5.
--
--   qml> Times{7} Register{4, 4}   |1101⟩: 7 × 4 is 13, modulo 15
--   qml> Order{3, 7}               0, 2, 4 or 6 eighths, with 25% each: r is 4
--   qml> Order{3, 11}              0 or 4 eighths, with 50% each: r is 2
--   qml> runTC Order{3, 7}         the circuit

-- Multiplies a number from 1 to 14 by a, modulo 15, for each a that has no factor 3 or 5.
-- As 16 is 1 modulo 15, doubling rotates the bits; and negating each bit takes x to 15 − x.
Times{a} : Q2^4 -o Q2^4
Times{1} x = x
Times{2} (top, rest) = (rest, top)
Times{4} x = Times{2} (Times{2} x)
Times{8} x = Times{2} (Times{4} x)
Times{7} x = Map{4, Qnot} (Times{8} x)
Times{11} x = Map{4, Qnot} (Times{4} x)
Times{13} x = Map{4, Qnot} (Times{2} x)
Times{14} x = Map{4, Qnot} x

-- Multiplies x by a to the power of a t-bit exponent, by repeated squaring.
Power{t, a} : Q2^t -o Q2^4 -o Q2^t * Q2^4
Power{0, a} none x = (none, x)
Power{t, a} ((high, low) : Q2^(t-1) * Q2) x =
  let (low, x) = Ctrl{4, Times{a}} low x
      (high, x) = Power{t-1, mod (a * a) 15} high x
  in ((high, low), x)

-- A random multiple of 1/r, as a binary fraction of t digits.
Order{t, a} : Q2^t
Order{t, a} =
  let (exponent, power) = Power{t, a} (Map{t, Had} Register{t, 0}) Register{4, 1}
  in Map{t, Meas} (Adjoint{Qft{t}} exponent) [power]
