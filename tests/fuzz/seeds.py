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
]

SUBJECTS = [
    *["Phase{pi/2} |+>", "Rx{1} (Ry{0.5} qtrue)", "Qft{2} (Epr ())", "Repeat{1, 3, T} |+>"],
    *["0.6 * qfalse + 0.8 * qtrue", "cos 1 * |01> + exp (i * 2) * sin 1 * (|10> - |11>)"],
    *["if 2 ^ 3 > div 7 2 then Ghz{3} else ()", "let (x, y) = Epr in if x then y else Had y"],
    *["\\x -> ifo x then (1/2) ^ 0 * |+> else (0 :+ 1) * |->", "\\(x : Q2^2) () -> (x, x [x])"],
    *["\\c t -> ifo c then (c, Had t) else (c, t)", "\\c -> ifo c then CNot |-> |0> else Epr"],
    *["Ctrl{1, Adjoint{Rz{1}}}", "Map{2, \\x -> Meas (Had x)} (|1>, qfalse + qtrue)"],
]
"""Small enough that a mutant is often right, and is evaluated and printed."""

QUESTIONS = [
    *["@", "runTC @", "runC @", "runM @", "runI @", "runS @", ":why @", ":normal @", ":type @"],
    *[":sample 3 @", ":step @", ":equiv @, @", ":set semantics direct\nrunS @", "F = @\n:info F"],
]
