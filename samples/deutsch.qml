-- Deutsch and Deutsch–Jozsa: tell a constant function from a balanced one in one query.
--
-- An oracle for f takes (x, y) to (x, y xor f x). With y in the state |−⟩ it leaves y alone
-- and gives |x⟩ the sign (−1)^(f x). Hadamard gates then add up those signs in the amplitude
-- of |0…0⟩, which is ±1 if f is constant, and 0 if f is 1 on exactly half of its inputs.
--
--   qml> Deutsch{Always{1}}           |0⟩: constant
--   qml> Deutsch{CNot}                |1⟩: balanced, for CNot is the oracle of f x = x
--   qml> DeutschJozsa{4, Never{4}}    |0000⟩: constant
--   qml> DeutschJozsa{4, Parity{4}}   |1111⟩: not all zeros, so balanced
--   qml> DeutschJozsa{3, Majority}    four outcomes with 25% each, but never all zeros

-- Asks about a function of one bit. The answer is f 0 xor f 1.
Deutsch{Oracle} : Q2
Deutsch{Oracle} = let (x, y) = Oracle (|+>, |->)
                  in Meas (Had x) [y]

-- Asks about a function of n bits. The answer is all zeros just if it is constant.
DeutschJozsa{n, Oracle} : Q2^n
DeutschJozsa{n, Oracle} =
  let ((xs, y) : Q2^n * Q2) = Oracle (Map{n, Had} Register{n, 0}, |->)
  in Map{n, \x -> Meas (Had x)} xs [y]

-- The oracle of f x = 0.
Never{n} : Q2^n -o Q2 -o Q2^n * Q2
Never{n} xs y = (xs, y)

-- The oracle of f x = 1.
Always{n} : Q2^n -o Q2 -o Q2^n * Q2
Always{n} xs y = (xs, Qnot y)

-- The oracle of the function that is 1 where an odd number of bits are.
Parity{n} : Q2^n -o Q2 -o Q2^n * Q2
Parity{0} none y = (none, y)
Parity{n} (x, rest) y = let (x, y) = CNot x y in (x, Parity{n-1} rest y)

-- The oracle of the majority of three bits, which is ab xor bc xor ca.
Majority : Q2^3 -o Q2 -o Q2^3 * Q2
Majority (a, b, c) y = let (a, b, y) = Toffoli a b y
                           (b, c, y) = Toffoli b c y
                           (c, a, y) = Toffoli c a y
                       in (a, b, c, y)
