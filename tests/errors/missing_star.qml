Plus = 1/√2 |0⟩ + 1/√2 |1⟩  -- error: type
Lean = 0.6 qfalse + 0.8 qtrue  -- error: type
Half = 1/2 |00> + 1/2 |01> + hF * |11>  -- error: type
Turn x = i x  -- error: type
