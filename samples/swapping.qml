-- Entanglement swapping: entangle two qubits that have never met.
--
-- Alice shares one pair with a relay, and Bob another. The relay measures its two halves
-- together and tells Bob the outcome. This is teleportation of half a pair, and the step by
-- which a quantum repeater spans a long distance.
--
--   qml> Swapped               1/√2 |00⟩ + 1/√2 |11⟩, between Alice and Bob
--   qml> :equiv Swapped, Epr   equal as channels
--   qml> Untold                25% for each outcome: without the message, no correlation
--   qml> Chain{20}             1/√2 |00⟩ + 1/√2 |11⟩, across twenty relays

-- Finds out which Bell state two qubits are in: its sign bit, then its parity bit.
BellMeasure : Q2 -o Q2 -o Q2 * Q2
BellMeasure x y = let (sign, parity) = CNot x y
                  in (Meas (Had sign), Meas parity)

-- Turns the Bell state that the message names into Epr.
Repair : Q2 * Q2 -o Q2 -o Q2
Repair (sign, parity) q = let q = if parity then X q else q
                          in if sign then Z q else q

-- Joins two pairs, end to end, into one.
Relay : Q2 * Q2 -o Q2 * Q2 -o Q2 * Q2
Relay (alice, left) (right, bob) = (alice, Repair (BellMeasure left right) bob)

-- The pair that Alice and Bob end up with.
Swapped : Q2 * Q2
Swapped = Relay Epr Epr

-- The same, if the relay's message is lost.
Untold : Q2 * Q2
Untold = let (alice, left) = Epr
             (right, bob) = Epr
             message = BellMeasure left right
         in (alice, bob) [message]

-- A pair that spans n relays.
Chain{n} : Q2 * Q2
Chain{0} = Epr
Chain{n} = Relay Chain{n-1} Epr
