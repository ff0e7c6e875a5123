-- Shor's algorithm: factor N by finding the order of a number a modulo N.
--
-- The order is the least r > 0 with aʳ = 1. If it is even, N divides (a^(r/2) − 1)(a^(r/2) + 1),
-- and for at least half of all a, each of these holds a part of N. Where a run gives the useless
-- factor 1, run it again, or take another a. Factor takes N up to 255.
--
--   qml> Order{4, 7, 15}             0, 64, 128 or 192, with 25% each: multiples of 256/r
--   qml> Denominator 15 192 256      4, since 192/256 is 3/4
--   qml> Split 15 7 4                3, the greatest common divisor of 7² − 1 and 15
--   qml> Factor{15, 7}               all of that in one: |0011⟩, which is 3, with 75%
--   qml> :sample 100 Factor{91, 2}   often 7 or 13
--   qml> runTC Order{2, 2, 3}        the circuit

-- The quantum part, for N of n bits. It gives nearly s · 4ⁿ / r for a random whole number s.
Order{n, a, N} : Q2^(2*n)
Order{n, a, N} =
  let e = Map{2*n, Had} (ket{2*n} 0)
      y = ket{n} (powmod a e N)
  in measure (Adjoint{Qft{2*n}} e) [y]

-- The denominator below N of a simple fraction close to p/q, by its continued fraction.
Denominator : Int -> Int -> Int -> Int
Denominator N p q =
  let (before, last) = (1, 0)
      for step in [0 .. 2 * Bits N]:
        (whole, rest) = (div p (max q 1), mod p (max q 1))
        next = whole * last + before
        (p, q, before, last) = if q > 0 && next < N then (q, rest, last, next) else (p, 0, 0, last)
  in last

-- A proper factor of N from a guess r at the order of a, or else 1.
Split N a r = let d = gcd (powmod a (div r 2) N - 1) N in if d < N then d else 1

-- The factors that need no quantum computer: 2, one shared with a, and a root of N.
Easy N a = [d | d <- [gcd 2 N, gcd a N] ++ Roots N, 1 < d && d < N]

-- The whole numbers of which N is a power.
Roots N = [d | k <- [2 .. Bits N], d <- [round (N ^ (1 / k))], d ^ k == N]

-- How many bits N has.
Bits N = floor (log2 N) + 1

-- A proper factor of N, or else 1. Take a between 1 and N.
Factor{N, a} : Q2^(Bits N)
Factor{N, a} =
  if length (Easy N a) > 0 then ket{Bits N} (Easy N a)!0
  else let k = measure Order{Bits N, a, N}
       in ket{Bits N} (Split N a (Denominator N k (4 ^ Bits N)))
