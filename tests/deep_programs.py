"""Each construct, nested deeply, on a small C stack: recursion through C would crash here.

`python -m tests.deep_programs [NAME…]` prints each name, and then what its program came to.
"""

import sys
import threading

import qmlrepl
from qmlrepl.recursion import deep_recursion

DEPTH = 1_200
STACK_BYTES = 256 * 1024


def nest(before, inside, after=""):
    return before * DEPTH + inside + after * DEPTH


def chain(first, link, last):
    links = [link.format(this=k + 1, before=k) for k in range(DEPTH)]
    return "\n".join([first, *links, last.format(this=DEPTH)])


def main(body):
    return f"F (x : Q2) = {body}\nMain = F qtrue"


PROGRAMS = {
    "brackets": main(nest("(", "x", ")")),
    "calls": main(nest("X (", "x", ")")),
    "tuples": main(nest("((), ", "x", ")")),
    "negations": main(nest("-(", "x", ")")),
    "factors": main(nest("i * (", "x", ")")),
    "sums": main(nest("sum [", "x", "]")),
    "weakenings": main(nest("(", "x", ") []")),
    "let bodies": main(nest("let x = X x in ", "x")),
    "let values": main(nest("let y = ", "Z x", " in y")),
    "loops": main("let " + nest("for k in [0]: ", "x = x") + " in x"),
    "if conditions": main(nest("if ", "x", " then qtrue else qfalse")),
    "if branches": main(nest("if qtrue then ", "x", " else x")),
    "ifo conditions": main(nest("ifo ", "x", " then qtrue else qfalse")),
    "static ifs": main(nest("if 1 < 2 then ", "x", " else x")),
    "measures": main(nest("measure (", "x", ")")),
    "matrices": main(nest("Matrix{[[0, 1], [1, 0]]} (", "x", ")")),
    "adjoints": main(nest("Adjoint{", "Z", "}") + " x"),
    "instances": main(nest("Map{1, ", "Z", "}") + " x"),
    "lambdas": main(nest("Map{1, \\x -> ", "x", "} x")),
    "patterns": main("let " + nest("((), ", "y", ")") + " = " + nest("((), ", "x", ")") + " in y"),
    "types": f"F (x : {nest('(Q1 * ', 'Q2', ')')}) = x\nMain = F qtrue",
    "definitions": chain("F0 x = x", "F{this} x = X (F{before} x)", "Main = F{this} qtrue"),
    "families": f"F{{n}} : Q2\nF{{0}} = qtrue\nF{{n}} = X F{{n-1}}\nMain = F{{{DEPTH}}}",
    "arithmetic": "Main = ket{1} " + nest("(2 + ", "1", ")"),
    "indexes": "Main = ket{1} " + nest("([0, 1]!", "1", ")"),
    "comprehensions": "Main = ket{1} (" + nest("[k | k <- ", "[1]", "]") + "!0)",
    "value lets": "Main = ket{1} (" + nest("let k = ", "1", " in k") + ")",
    "value calls": "F : Int -> Int\nF n = if n == 0 then 1 else F (n - 1)\n"
    f"Main = ket{{1}} (F {DEPTH})",
    "constants": chain("c0 = 1", "c{this} = c{before} + 2", "Main = ket{{1}} c{this}"),
    "read arithmetic": main("ket{1} " + nest("(2 + ", "x", ")")),
    "read logic": main(nest("not (", "x", ")")),
    "read conditions": main("ket{1} " + nest("(if x then ", "x", " else 0)")),
    "read phases": main("exp (i * " + nest("(0.5 + ", "x", ")") + ") * x"),
    "read amplitudes": main("(" + nest("-(", "i^x", ")") + ") * x"),
    "measured branches": main("let m = measure x in " + nest("if m then ", "m", " else m")),
}
"""Each Main is |1⟩, up to a phase."""


def through_c(depth):
    return depth and sum(through_c(depth - 1) for _ in [0])


def run(names):
    if names == ["--through-c"]:
        with deep_recursion():
            return print(through_c(DEPTH))
    for name in names:
        print(name, end=": ", flush=True)
        program = qmlrepl.loads(PROGRAMS[name])
        by_circuit = program.state("Main").probabilities().get("1", 0)
        directly = program.superoperator("Main", semantics="direct").matrix[3, 0].real
        print(f"{by_circuit:.6f} {directly:.6f}", flush=True)
    return None


if __name__ == "__main__":
    threading.stack_size(STACK_BYTES)
    thread = threading.Thread(target=run, args=[sys.argv[1:] or PROGRAMS])
    thread.start()
    thread.join()
