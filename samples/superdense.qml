-- Superdense coding: send two classical bits with one qubit and a shared pair.
--
-- Alice can turn a shared pair into any of the four Bell states by acting on her half alone.
-- Once she has sent that half to Bob, he can tell which one she made.
--
--   qml> Superdense |10>    |10⟩, and so for each of the four messages
--   qml> Encode |10> Epr    1/√2 |00⟩ − 1/√2 |11⟩
--   qml> Intercept |10>     0 or 1 with 50% each: the qubit alone tells nothing
--   qml> runTC Superdense   the circuit

-- Alice writes the first bit into the sign of the pair, and the second into its parity.
Encode : Q2 * Q2 -o Q2 * Q2 -o Q2 * Q2
Encode (sign, parity) (alice, bob) =
  let alice = if parity then X alice else alice
      alice = if sign then Z alice else alice
  in (alice, bob)

-- Bob undoes the making of a pair, and measures.
Decode : Q2 * Q2 -o Q2 * Q2
Decode (alice, bob) = let (sign, parity) = CNot alice bob
                      in (Meas (Had sign), Meas parity)

-- The whole protocol.
Superdense : Q2 * Q2 -o Q2 * Q2
Superdense message = Decode (Encode message Epr)

-- What someone holds who catches Alice's qubit on its way, and lacks Bob's.
Intercept : Q2 * Q2 -o Q2
Intercept message = let (alice, bob) = Encode message Epr in alice [bob]
