-- Circuits and their specifications, for the provers.

Id{n} : Q2^n -o Q2^n
Id{n} xs = xs

ThereAndBack{n} : Q2^n -o Q2^n
ThereAndBack{n} xs = Adjoint{Qft{n}} (Qft{n} xs)

Negate{n} : Q2^n -o Q2^n
Negate{n} x = ket{n} (-x)

-- On n qubits, n + 1 layers reverse the register.
Layer{n} : Q2^n -o Q2^n
Layer{n} xs = let for k in [0 .. n-2]: (xs!k, xs!(k+1)) = CZ xs!k xs!(k+1)
              in Map{n, Had} xs

Sum{n} : Q2 -o Q2^n -o Q2^n -o Q2 * Q2^n * Q2^n
Sum{n} c a b = (c, a, ket{n} (a + b + c))

Faulty{n, k} : Q2 -o Q2^n -o Q2^n -o Q2 * Q2^n * Q2^n
Faulty{n, k} c a b = (c, a, ket{n} (a + b + c + (a == k)))

-- Draper's adder: in the Fourier basis, adding is a phase for each pair of qubits.
Draper{n} : Q2^n -o Q2^n -o Q2^n * Q2^n
Draper{n} a b =
  let b = Qft{n} b
      for j in [0 .. n-1]:
        for k in [n-1-j .. n-1]:
          (a!j, b!k) = Ctrl{1, Phase{pi / 2^(j+k+1-n)}} a!j b!k
  in (a, Adjoint{Qft{n}} b)

Plus{n} : Q2^n -o Q2^n -o Q2^n * Q2^n
Plus{n} a b = (a, ket{n} (a + b))
