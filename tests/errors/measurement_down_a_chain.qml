Read b = if b then qtrue else qfalse
Check b = Had (Read b)
Step b = Check (Qnot b)
Look c x = ifo c then (qtrue, Step x) else (qfalse, x) -- error: strictness
