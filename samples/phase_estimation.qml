-- Phase estimation: read an eigenvalue of a unitary as a binary fraction.
--
-- If U multiplies a state by e^(2πiφ), then U under control gives that phase to the control.
-- Controls on U, U², U⁴, … thus collect the Fourier transform of the number 2ᵗφ, and the
-- inverse transform shows it: exactly if it is whole, and else the nearest is the likeliest.
--
--   qml> Estimate{3, 1, T} qtrue                    |001⟩: φ is 1/8
--   qml> Estimate{4, 1, Phase{2*pi * 5/16}} qtrue   |0101⟩: φ is 5/16
--   qml> Estimate{4, 1, Phase{2*pi / 3}} qtrue      5/16 is nearest to 1/3, and has 68.49%
--   qml> Estimate{2, 2, Swap} |01>                  φ is 0 or 1/2, with 50% each
--   qml> runTC Estimate{3, 1, T}                    the circuit

-- Applies U to n qubits as many times as the t-bit number in the counter says.
Powers{t, n, U} : Q2^t -o Q2^n -o Q2^t * Q2^n
Powers{0, n, U} none state = (none, state)
Powers{t, n, U} (top, rest) state =
  let (rest, state) = Powers{t-1, n, U} rest state
      (top, state) = Ctrl{n, Repeat{n, 2^(t-1), U}} top state
  in ((top, rest), state)

-- The first t binary digits of φ, for an eigenstate of U on n qubits.
Estimate{t, n, U} : Q2^n -o Q2^t
Estimate{t, n, U} state =
  let (counter, state) = Powers{t, n, U} (Map{t, Had} Register{t, 0}) state
  in Map{t, Meas} (Adjoint{Qft{t}} counter) [state]
