-- BB84: agree on a secret key, and notice anyone who listens.
--
-- Alice sends a random bit in a random basis, and Bob measures in a random basis. They keep the
-- rounds in which the bases agree. Eve must guess the basis too, and spoils a quarter of those.
--
--   qml> Round{Quiet}               where the first bit is 1, the other two are equal
--   qml> Alarm{1, Eve}              1 with 12.5%
--   qml> :sample Alarm{20, Eve}     Eve is caught 93 times in 100
--   qml> :sample Alarm{20, Quiet}   100% without an alarm
--   qml> runD Round{Quiet}          the circuit, with its meters

-- A line on which nothing happens.
Quiet : Q2 -o Q2
Quiet q = q

-- Measures in a random basis, and sends on what she saw.
Eve : Q2 -o Q2
Eve q = let basis = measure |+> in Turn{basis} (measure (Turn{basis} q))

-- Changes between the two bases, if the bit is 1.
Turn{bit} : Q2 -o Q2
Turn{bit} q = if bit == 1 then Had q else q

-- Whether the bases agree, Alice's bit, and Bob's.
Round{Line} : Q2 * Q2 * Q2
Round{Line} =
  let (bit, hers, his) = measure (|+>, |+>, |+>)
      seen = measure (Turn{his} (Line (Turn{hers} bit)))
  in (hers == his, bit, seen)

-- Whether any of n rounds is kept with two different bits. Measuring the alarm makes it one
-- bit, so that a round's own bits need not last to the end.
Alarm{n, Line} : Q2
Alarm{n, Line} =
  let alarm = false
      for k in [1 .. n]:
        (kept, sent, seen) = measure Round{Line}
        alarm = measure (alarm || kept && sent /= seen)
  in alarm
