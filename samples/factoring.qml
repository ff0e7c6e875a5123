-- Factoring 1,022,117 on 21 qubits, with measurements that steer the later gates.
--
-- The 40 bits of the exponent in shor.qml are only ever measured. So one qubit can stand for each
-- in turn, and the Fourier transform becomes a phase that depends on the bits seen so far.
--
--   qml> Period{3, 2, 5}               0, 16, 32 or 48, with 25% each, just as Order{3, 2, 5}
--   qml> runD Period{2, 2, 3}          the circuit, with its meters and resets
--   qml> Factors 1022117 2 474254498   [1009, 1013], from a number that a run may give
--
-- The real run takes some seconds: `:sample 1 Period{20, 2, 1022117}`. Copy its 40 digits into
-- `Factors 1022117 2 (Binary 0110…)`. If the list is empty, run it again.

import shor

-- Nearly s · 4ⁿ / r, for the order r of a and a random whole number s. N has n bits.
Period{n, a, N} : Q2^(2*n)
Period{n, a, N} =
  let x = ket{n} 1
      k = 0
      for j in [0 .. 2*n-1]:
        c = Had qfalse
        x = ket{n} (if c && x < N then mod (powmod a (2^(2*n-1-j)) N * x) N else x)
        m = measure (Had (Phase{-pi * k / 2^j} c))
        k = k + m * 2^j
  in (ket{2*n} k) [x]

-- Two factors of N from a result k of Period. Where s and r have a common divisor, the fraction
-- shows only a part of r, so this tries some multiples.
Factors : Int -> Int -> Int -> [Int]
Factors N a k =
  let r = Denominator N k (4 ^ Bits N)
      found = [d | m <- [1 .. 100], powmod a (m * r) N == 1, d <- [Split N a (m * r)], d > 1]
  in if length found == 0 then [] else [min found!0 (div N found!0), max found!0 (div N found!0)]

-- Reads the digits of a number as bits: Binary 101 is 5.
Binary : Int -> Int
Binary digits = if digits == 0 then 0 else mod digits 10 + 2 * Binary (div digits 10)
