-- Time evolution of an Ising chain in a transverse field, by Trotter steps.
--
-- The energy is H = −J Σ ZⱼZⱼ₊₁ − h Σ Xⱼ. Its two parts do not commute, but over a short time
-- they may act in turn. With half of the field before the couplings and half after, twice the
-- steps leave a quarter of the error.
--
--   qml> Evolve{3, 1, 0, 2, 1} |000>      |000⟩: with no field, only its phase turns
--   qml> Evolve{3, 0, 1, pi/2, 1} |000>   |111⟩: with no coupling, each spin turns over
--   qml> :fidelity Evolve{3, 1, 1, 1, 4}, Evolve{3, 1, 1, 1, 100}   four steps come close
--   qml> :plot t = 0 .. 3, :expect Z0, Evolve{4, 1, 1, t, 10} |0000>   the first spin in time

-- e^(ia ZZ) on each pair of neighbours.
Couple{n, a} : Q2^n -o Q2^n
Couple{n, a} xs =
  let for j in [0 .. n-2]:
        (xs!j, xs!(j+1)) = CNot xs!j xs!(j+1)
        (xs!j, xs!(j+1)) = CNot xs!j (Rz{-2 * a} xs!(j+1))
  in xs

-- One step of length dt.
Step{n, J, h, dt} : Q2^n -o Q2^n
Step{n, J, h, dt} xs = Map{n, Rx{-h * dt}} (Couple{n, J * dt} (Map{n, Rx{-h * dt}} xs))

-- Nearly e^(−iHt), on n spins.
Evolve{n, J, h, t, steps} : Q2^n -o Q2^n
Evolve{n, J, h, t, steps} xs = Repeat{n, steps, Step{n, J, h, t / steps}} xs
