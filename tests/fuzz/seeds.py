"""The texts that mutation starts from."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
_SAMPLES = sorted((ROOT / "samples").glob("*.qml"))
_BAD_PROGRAMS = sorted((ROOT / "tests" / "errors").glob("*.qml"))


def _code(path):
    """Without the comments, in which most mutations would be lost."""
    return re.sub(r"(?m)^--.*\n| -- .*", "", path.read_text(encoding="utf-8"))


GOOD_PROGRAMS = [_code(path) for path in [*_SAMPLES, ROOT / "qmlrepl" / "prelude.qml"]]
BAD_PROGRAMS = [_code(path) for path in _BAD_PROGRAMS]

SAMPLE_SESSIONS = [
    [f":load {path.name}", *re.findall(r"qml> (\S+(?: \S+)*)", path.read_text(encoding="utf-8"))]
    for path in _SAMPLES
]
"""Each sample with the inputs that its header suggests."""

INPUTS = [
    *["runTC Epr", "runC Qft{3}", "runM Had", "runI \\x y -> (y, x [y])", "runS Meas", "runStrict"],
    *['runI "teleport.qml" "Tele"', "runStrict “classic.qml”", ":sample 10 Had |0>", ":step Epr"],
    *[":type Map{2, Had}", ":info Qft Phase{-pi/2} ifo", ":browse prelude", ":why CNot"],
    *[":equiv Had, \\x -> Adjoint{Had} x", ":normal Rx{1e-3}", ":help ifo", ":? load", ":"],
    *[":load teleport 'a b.qml'", ":add ~/grover", ":unadd teleport", ":reload", ":samples"],
    *[":set digits 3", ":set +s +t", ":set memory 512M", ":set semantics direct", ":set"],
    *[":set display matrix", ":set prompt 'a> '", ":unset ascii", ":show bindings", ":quit"],
    *[":! true", ":edit Had", ":cd a", ":save a.qml", ":script a", ":export --measure a.qasm Epr"],
    *["0.6 * |0> + 0.8 * i * |1>", "let (a, b) = Epr\n    c = Had a\nin c [b]", "(qtrue,\n|+>)"],
    *["F : Q2 -o Q2", "F x = if° x then |-> else |+>", "G (x,qb)\n|- F (x)\n:: qb;", "Had = F"],
    *["R{n} : Q2^n\nR{0} = ()\nR{n} = (|+>, R{n-1})\nR{3}", ":{\nA = B\nB = qtrue\n:}"],
    "{- a {- b -}\n-} qtrue -- c",
    *["import noise", 'import "grover.qml"', ":show modules", "let g = pi/3", ":help ancilla"],
    *["[k * k | k <- [1 .. 5], k /= 2]", "zip [1, 2] (reverse [true, 0.5])", "powmod 2 5 7"],
    *[
        "V : Int -> [Int]\nV n = if n == 0 then [] else V (n-1) ++ [n]\nV 3",
        "E = [(0, 1)]\n:type E",
    ],
    *[
        "U |0> y = (|0>, y)\nU |1> y = (|1>, X y)\nrunM U",
        ":expect ZZ + 0.5 XI, Epr",
        ":kraus Meas",
    ],
    *[":expect Z0 Z2 - X1, Ghz{3}", ":prob 1.0, Ghz{3}", ":given .1, Epr", ":entropy [0], Epr"],
    *[":fidelity Had, X", ":cost Toffoli", ":plot g = 0 .. pi, :expect Z, Ry{g} |0>", "runD Meas"],
    *[":plot k = [1, 2, 4], 1 / k", ":set boxes off", ":set precision single", ":set engine stim"],
]

SUBJECTS = [
    *["Phase{pi/2} |+>", "Rx{1} (Ry{0.5} qtrue)", "Qft{2} (Epr ())", "Repeat{1, 3, T} |+>"],
    *["0.6 * qfalse + 0.8 * qtrue", "cos 1 * |01> + exp (i * 2) * sin 1 * (|10> - |11>)"],
    *["if 2 ^ 3 > div 7 2 then Ghz{3} else ()", "let (x, y) = Epr in if x then y else Had y"],
    *["\\x -> ifo x then (1/2) ^ 0 * |+> else (0 :+ 1) * |->", "\\(x : Q2^2) () -> (x, x [x])"],
    *["\\c t -> ifo c then (c, Had t) else (c, t)", "\\c -> ifo c then CNot |-> |0> else Epr"],
    *["Ctrl{1, Adjoint{Rz{1}}}", "Map{2, \\x -> Meas (Had x)} (|1>, qfalse + qtrue)"],
    *["\\(a : Q2^2) (b : Q2^2) -> (a, ket{2} (a + b))", "\\a b c -> (a, b, c /= (a && b))"],
    *["\\(x : Q2^3) -> ket{3} (if x < 5 then mod (2 * x) 5 else x)", "Prepare{[1, 2, 0, i]}"],
    *["let x = Map{2, Had} |01> in ifo x == 2 then -x else x", "Matrix{[[0, i], [1, 0]]} |+>"],
    *["let x = Qft{2} |01> in exp (i * x * x / 4) * x", "sum [i^k * ket{2} k | k <- [0 .. 2]]"],
    *["let x = Ghz{3}; for k in [0 .. 1]: (x!k, x!(k+1)) = CNot x!k x!(k+1) in x"],
    *["let x = Epr; q = Ry{x / 2} |0> in (x, q)", "\\a b -> let t = a && b in (a, b, not t)"],
    *["let m = measure Epr in (m!0, if m > 1 then |+> else Phase{m} |->)"],
    *["\\a -> let (a, t) = CNot a |0>; (a, qfalse) = CNot a (Z t) in a"],
    *["let (a, b) = (|+>, |+>) in if a == b then (a, b) else (b, a)"],
]
"""Small enough that a mutant is often right, and is evaluated and printed."""

QUESTIONS = [
    *["@", "runTC @", "runC @", "runM @", "runI @", "runS @", ":why @", ":normal @", ":type @"],
    *[":sample 3 @", ":step @", ":equiv @, @", ":set semantics direct\nrunS @", "F = @\n:info F"],
    *["runD @", ":cost @", ":kraus @", ":fidelity @, @", ":expect Z0, @", ":entropy [0], @"],
    *[":prob 1., @", ":given 0., @", ":set boxes off\nrunTC @", ":set precision single\n@"],
    *[":plot g = [0, 1], :expect X0, @", ":set engine numpy\n:sample 9 @"],
]
