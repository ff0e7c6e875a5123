-- The three-qubit bit-flip code: find and mend an error without looking at the data.
--
-- The code stores a|0⟩ + b|1⟩ as a|000⟩ + b|111⟩. Measuring whether neighbours differ tells
-- which qubit has flipped, and nothing about a and b.
--
--   qml> Encode |->                            1/√2 |000⟩ − 1/√2 |111⟩
--   qml> Syndrome (On{2, X} (Encode qfalse))   |01011⟩: the data, then 11 for the middle qubit
--   qml> runS Protect{On{2, X}}                the identity: one flip does no harm
--   qml> runS Protect{On{3, Rx{0.4}}}          the identity: nor does a part of a flip
--   qml> Protect{On{1, Z}} |+>                 1/√2 |0⟩ − 1/√2 |1⟩: a flipped sign gets through
--   qml> Protect{Map{3, Noisy{0.1}}} qfalse    wrong with 2.8%, which is 3p² − 2p³ for p = 0.1

-- Using a variable three times shares it in the computational basis. It does not clone it.
Encode : Q2 -o Q2^3
Encode x = (x, x, x)

-- Measures whether two qubits differ, and gives them back with the answer.
Differ : Q2 -o Q2 -o Q2 * Q2 * Q2
Differ x y = let (x, parity) = CNot x qfalse
                 (y, parity) = CNot y parity
             in (x, y, Meas parity)

-- The data, and whether its left and its right two qubits differ.
Syndrome : Q2^3 -o Q2^3 * Q2 * Q2
Syndrome (a, b, c) = let (a, b, left) = Differ a b
                         (b, c, right) = Differ b c
                     in ((a, b, c), left, right)

-- Flips the qubit that the syndrome points at.
Correct : Q2^3 -o Q2 -o Q2 -o Q2^3
Correct data left right =
  if left then (if right then On{2, X} data else On{1, X} data)
          else (if right then On{3, X} data else data)

-- Undoes the sharing, which leaves two zeros to throw away.
Decode : Q2^3 -o Q2
Decode (a, b, c) = let (a, b) = CNot a b
                       (a, c) = CNot a c
                   in a [b c]

-- Sends a qubit through some noise on three wires, under the code's protection.
Protect{Noise} : Q2 -o Q2
Protect{Noise} x = Decode (Correct (Syndrome (Noise (Encode x))))

-- Applies F to the first, second or third qubit.
On{place, F} : Q2^3 -o Q2^3
On{1, F} (a, b, c) = (F a, b, c)
On{2, F} (a, b, c) = (a, F b, c)
On{3, F} (a, b, c) = (a, b, F c)

-- Flips a qubit with probability p.
Noisy{p} : Q2 -o Q2
Noisy{p} x = if sqrt p * qtrue + sqrt (1 - p) * qfalse then X x else x
