-- Steane's code: seven qubits that protect one against any error on a single qubit.
--
-- Three parities of the qubits spell the place of a flipped bit, counted from 1, as in Hamming's
-- code. After Had on each qubit, the same parities find a flipped sign. It takes two errors to
-- get through, so under weak depolarising noise p a stored bit is lost with about 9.3 p².
--
--   qml> runS Protect{On{4, Y}}       the identity: one error does no harm
--   qml> Stored{0.01}                 the logical error rate, 0.09047%
--   qml> :sample 10000 Stored{0.05}   about 2 in 100, where a bare qubit loses 3.3
--   qml> :plot p = [0.01, 0.03, 0.1], :prob 1, Stored{p}   the rate against the noise

import noise

-- The qubits of each parity. Only the first of a row is in no other row.
Checks = [[3, 4, 5, 6], [1, 2, 5, 6], [0, 2, 4, 6]]

-- Spreads the qubit xs!2 over all seven, if the others are 0.
Spread : Q2^7 -o Q2^7
Spread xs =
  let for k in [4, 5]: (xs!2, xs!k) = CNot xs!2 xs!k
      for row in Checks:
        xs!(row!0) = Had xs!(row!0)
        for k in [1 .. 3]: (xs!(row!0), xs!(row!k)) = CNot xs!(row!0) xs!(row!k)
  in xs

Encode : Q2 -o Q2^7
Encode x = Spread (|00>, x, |0000>)

Decode : Q2^7 -o Q2
Decode xs = let (a, b, x, rest) = Adjoint{Spread} xs in x [a b rest]

-- Measures the three parities and nothing more, and flips the qubit that they point at.
Mend : Q2^7 -o Q2^7
Mend xs =
  let place = 0
      for row in Checks:
        odd = measure (ket{1} (sum [xs!k | k <- row]))
        place = 2 * place + odd
      for k in [0 .. 6]: xs!k = if place == k + 1 then X xs!k else xs!k
  in xs

-- Sends a qubit through some noise on seven wires, under the code's protection.
Protect{Noise} : Q2 -o Q2
Protect{Noise} x = Decode (Map{7, Had} (Mend (Map{7, Had} (Mend (Noise (Encode x))))))

-- Stores a 0 under depolarising noise, and reads it: 1 is a logical error.
Stored{p} : Q2
Stored{p} = measure (Protect{Map{7, Depolarise{p}}} qfalse)

-- Applies F to the qubit xs!k.
On{k, F} : Q2^7 -o Q2^7
On{k, F} xs = let xs!k = F xs!k in xs
