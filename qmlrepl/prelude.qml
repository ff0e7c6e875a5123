-- The prelude: in scope everywhere, unless a definition of your own hides a name.
-- In a register, the first qubit is the most significant.

-- The Hadamard gate: |0⟩ becomes |+⟩, and |1⟩ becomes |−⟩.
Had : Q2 -o Q2
Had |0> = qfalse + qtrue
Had |1> = qfalse - qtrue

-- Negation: exchanges |0⟩ and |1⟩.
Qnot : Q2 -o Q2
Qnot x = ifo x then qfalse else qtrue

-- The Pauli X gate, another name for Qnot.
X : Q2 -o Q2
X x = Qnot x

-- The Pauli Y gate: |0⟩ becomes i|1⟩, and |1⟩ becomes −i|0⟩.
Y : Q2 -o Q2
Y x = ifo x then -i * qfalse else i * qtrue

-- The Pauli Z gate, diag(1, −1).
Z : Q2 -o Q2
Z x = ifo x then -qtrue else qfalse

-- The S gate, diag(1, i). Its inverse is Adjoint{S}.
S : Q2 -o Q2
S x = ifo x then i * qtrue else qfalse

-- The T gate, diag(1, e^(iπ/4)). Its inverse is Adjoint{T}.
T : Q2 -o Q2
T x = Phase{pi/4} x

-- The phase gate, diag(1, e^(ia)).
Phase{a} : Q2 -o Q2
Phase{a} x = ifo x then exp (i * a) * qtrue else qfalse

-- Rotation by the angle a about the X axis: e^(−iaX/2).
Rx{a} : Q2 -o Q2
Rx{a} x = ifo x then -i * sin (a/2) * qfalse + cos (a/2) * qtrue
                else cos (a/2) * qfalse - i * sin (a/2) * qtrue

-- Rotation by the angle a about the Y axis: e^(−iaY/2).
Ry{a} : Q2 -o Q2
Ry{a} x = ifo x then -sin (a/2) * qfalse + cos (a/2) * qtrue
                else cos (a/2) * qfalse + sin (a/2) * qtrue

-- Rotation by the angle a about the Z axis: diag(e^(−ia/2), e^(ia/2)).
Rz{a} : Q2 -o Q2
Rz{a} x = ifo x then exp (i * a/2) * qtrue else exp (-i * a/2) * qfalse

-- The controlled not: negates t where c is 1.
CNot : Q2 -o Q2 -o Q2 * Q2
CNot c t = ifo c then (c, Qnot t) else (c, t)

-- The controlled Z: changes the sign of |11⟩.
CZ : Q2 -o Q2 -o Q2 * Q2
CZ c t = ifo c then (c, Z t) else (c, t)

-- Exchanges two qubits. It costs no gate unless it is controlled.
Swap : Q2 -o Q2 -o Q2 * Q2
Swap x y = (y, x)

-- Negates t where both a and b are 1.
Toffoli : Q2 -o Q2 -o Q2 -o Q2 * Q2 * Q2
Toffoli a b t = ifo a then (a, CNot b t) else (a, b, t)

-- Exchanges x and y where c is 1.
Fredkin : Q2 -o Q2 -o Q2 -o Q2 * Q2 * Q2
Fredkin c x y = ifo c then (c, y, x) else (c, x, y)

-- Measures a qubit in the computational basis, and gives the outcome.
Meas : Q2 -o Q2
Meas x = if x then qtrue else qfalse

-- The entangled pair (|00⟩ + |11⟩)/√2.
Epr : Q2 * Q2
Epr = |00> + |11>

-- Applies the one-qubit F to each of n qubits: Map{3, Had}.
Map{n, F} : Q2^n -o Q2^n
Map{n, F} xs = let for k in [0 .. n-1]: xs!k = F xs!k in xs

-- Applies F to n qubits, k times in a row: Repeat{1, 4, T} is Z.
Repeat{n, k, F} : Q2^n -o Q2^n
Repeat{n, 0, F} xs = xs
Repeat{n, 1, F} xs = F xs
Repeat{n, k, F} xs = let (none : Q1^k) = ()   -- refuses a negative or fractional k
                     in Repeat{n, k - div k 2, F} (Repeat{n, div k 2, F} xs)

-- Applies a strict F to n qubits where the control, which comes first, is 1.
-- Ctrl{1, X} is CNot, and Ctrl{2, CNot} is Toffoli.
Ctrl{n, F} : Q2 -o Q2^n -o Q2 * Q2^n
Ctrl{n, F} c xs = ifo c then (c, F xs) else (c, xs)

-- Puts n qubits in the opposite order.
Reverse{n} : Q2^n -o Q2^n
Reverse{0} none = none
Reverse{n} (x, rest) = (Reverse{n-1} rest, x)

-- The bit b as a qubit: qfalse for 0, and qtrue for 1.
Bit{b} : Q2
Bit{0} = qfalse
Bit{1} = qtrue

-- The whole number k, modulo 2ⁿ, in n qubits: Register{4, 5} is |0101⟩.
Register{n, k} : Q2^n
Register{n, k} = ket{n} k

-- The GHZ state of n ≥ 1 qubits, (|0…0⟩ + |1…1⟩)/√2.
Ghz{n} : Q2^n
Ghz{n} = let (xs : Q2^n) = (|+>, ket{n-1} 0)
             for k in [1 .. n-1]: (xs!(k-1), xs!k) = CNot xs!(k-1) xs!k
         in xs

-- Changes the sign of the basis state Register{n, k}, and of no other.
FlipSign{n, k} : Q2^n -o Q2^n
FlipSign{n, k} x = ifo x == mod k (2^n) then -x else x

-- Multiplies each basis state |k⟩ of n qubits by e^(iπk/2ⁿ).
PhaseRamp{n} : Q2^n -o Q2^n
PhaseRamp{0} none = none
PhaseRamp{n} ((high, low) : Q2^(n-1) * Q2) = (PhaseRamp{n-1} high, Phase{pi * 0.5^n} low)

-- The quantum Fourier transform: |j⟩ becomes Σₖ ω^(jk) |k⟩ / √2ⁿ, with ω = e^(2πi/2ⁿ).
-- Its inverse is Adjoint{Qft{n}}.
Qft{n} : Q2^n -o Q2^n
Qft{0} none = none
Qft{n} (x, rest) = let (x, rest) = Ctrl{n-1, PhaseRamp{n-1}} (Had x) rest
                   in (Qft{n-1} rest, x)

-- Takes a carry c and two n-bit numbers a and b to (c, a, a + b + c modulo 2ⁿ).
-- This is the ripple-carry adder of Cuccaro, Draper, Kutin and Moulton, on 2n + 1 wires.
Add{n} : Q2 -o Q2^n -o Q2^n -o Q2 * Q2^n * Q2^n
Add{0} c a b = (c, a, b)
Add{n} c ((as, a) : Q2^(n-1) * Q2) ((bs, b) : Q2^(n-1) * Q2) =
  let (a, b) = CNot a b
      (a, c) = CNot a c
      (c, b, a) = Toffoli c b a       -- a now holds the carry out of this place
      (a, as, bs) = Add{n-1} a as bs
      (c, b, a) = Toffoli c b a
      (a, c) = CNot a c
      (c, b) = CNot c b
  in (c, (as, a), (bs, b))
