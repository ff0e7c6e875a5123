Wide c (xs : Q2^40) =
  ifo c then Map{41, Had} (qtrue, xs) -- error: orthogonality
  else Qft{41} (qfalse, Map{40, Had} xs)
