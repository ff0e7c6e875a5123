"""Random subjects that parse and whose names are bound. Their types are left to chance."""

import re

# A capital after @ stands for one of its alternatives. The last few of each nest no further.
_FORMS = {
    "T": [  # A term.
        *["ket{@W} (@V)", "ket{@W} (@V)", "(@T, @T)", "@F (@T)", "(@C)", "(@T) [@X]"],
        *["ifo @C then @T else @T", "if @C then @T else @T", "exp (i * @V) * (@T)", "-(@T)"],
        *["ifo @C then -@X else @X", "measure (@T)", "let @B in @T", "(@X, @T)", "(-1)^(@V) * @X"],
        *["cos (@V) * |0> + sin (@V) * |1>", "sum [i^(@V) * ket{2} k | k <- @L]"],
        *["@X", "@X", "@Q", "|+>", "qfalse"],
    ],
    "B": [  # A binding that leaves a, b and x as wide as they were, if it can.
        *["x = ket{2} (@V)", "x = ket{2} (x + @V)", "x = ket{2} (xor x (@V))", "a = a /= (@C)"],
        *["@Q = @F @Q", "a = @F a", "x!0 = @F x!0", "(a, x!1) = CNot a x!1", "k = @V", "k = @C"],
        *["k = measure @X", "k = ket{@W} (@V)", "for k in @L: @B", "(b, @K) = CNot b (@T)"],
        *["x = ifo @C then -x else x", "x = exp (i * @V) * x", "b = ifo @C then @F b else b"],
        *["b = if @C then @F b else b", "x = if @C then (x!1, x!0) else x", "(a, b) = (b, a)"],
        *["a = Had a", "x = Qft{2} x", "b = Had b"],
    ],
    "V": [  # A number.
        *["@V + @V", "@V - @V", "@V * @V", "(@V)^2", "div (@V) (@V)", "mod (@V) (@N)", "(@C)"],
        *["xor (@V) (@V)", "band (@V) (@V)", "min (@V) (@V)", "abs (@V)", "popcount @X", "(-@V)"],
        *["(if @C then @V else @V)", "[3, 0, 1, 2]!(@V)", "sum [@V | k <- @L]", "powmod 2 @X 3"],
        *["gcd (@V) (@N)", "floor (@V / 2)", "x!(@V)", "@X", "@X", "@Q", "@N", "k"],
    ],
    "C": [  # A truth value.
        *["@V == @V", "@V < @V", "@V /= @N", "(@C) && (@C)", "(@C) || (@C)", "not (@C)"],
        *["any [@C | k <- @L]", "@Q", "@Q && @Q", "k > 0", "x == @N", "true"],
    ],
    "F": [  # A gate.
        *["Ry{@V}", "Phase{@V}", "Rz{(@V) / 2}", "Adjoint{@F}", "Repeat{1, @V, @F}"],
        *["Had", "X", "Meas", "T", "Matrix{[[0, i], [1, 0]]}"],
    ],
    "X": ["a", "b", "x", "k"],
    "Q": ["a", "b", "x!0", "x!1"],
    "N": ["0", "1", "2", "3", "5"],
    "W": ["1", "2", "2", "3"],
    "L": ["[]", "[0, 1]", "[0 .. 2]"],
    "K": ["qfalse", "qtrue"],
}
_SUBJECTS = ["@B", "@B; @B", "@B; @B; @B"]
_RESULTS = ["(a, b, x)", "(a, b, x)", "(a, b, x, @T)", "(a, x, @T)"]
_LEAVES = 5


def sketch(random):
    form = f"let k = 1; {random.choice(_SUBJECTS)} in {random.choice(_RESULTS)}"
    return "\\a b (x : Q2^2) -> " + _fill(random, form, random.randint(1, 3))


def _fill(random, form, depth):
    def choose(hole):
        forms = _FORMS[hole[1]]
        return _fill(random, random.choice(forms if depth > 0 else forms[-_LEAVES:]), depth - 1)

    return re.sub("@([A-Z])", choose, form)
