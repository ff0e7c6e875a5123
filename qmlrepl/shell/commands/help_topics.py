"""The texts of `:help`."""

_FROM_A_FILE = 'Given "FILE" "NAME", it reads that file afresh and loads nothing.'

DETAILS = {
    "runTC": f"""\
Heap wires start in |0⟩, garbage is thrown away, and scratch wires end in |0⟩.
{_FROM_A_FILE}""",
    "runD": f"""\
Garbage is measured after its last quantum use, and its wire is reset and used
again. Double lines are classical bits. For a file, use :export --dynamic.
{_FROM_A_FILE}""",
    "runC": f"The wires count from q0, at the top of the drawing.\n{_FROM_A_FILE}",
    "runM": f"""\
Columns are |inputs⟩|heap⟩, and rows are |outputs⟩|garbage⟩|scratch⟩.
{_FROM_A_FILE}""",
    "runI": f"This is runM with the heap at 0. A second ket holds the garbage.\n{_FROM_A_FILE}",
    "runS": f"It says what becomes of each entry of a density matrix.\n{_FROM_A_FILE}",
    "runStrict": "A strict definition measures nothing, so it may stand under an ifo or in a sum.",
    ":sample": """\
N is 1000 unless you give it. After :set seed 1, the counts can be repeated.
The heading names the method, which is chosen to fit; :set engine forces one.""",
    ":expect": """\
The observable is a sum of Pauli strings, with a letter for each qubit or by
place from 0.
  :expect ZZ + 0.5 XI, Epr
  :expect Z0 Z199 - X1, Ghz{200}
  :expect (1 - Z0 Z1)/2, |01>""",
    ":prob": """\
The pattern has 0, 1 or a dot for each qubit. A dot matches either bit.
  :prob 1..1, Ghz{4}""",
    ":given": """\
Post-selection: the qubits with a 0 or a 1 are measured, and are found to be so.
  :given 1.., Ghz{3}""",
    ":entropy": """\
Of the whole state, or of the qubits at a list of places, which count from 0.
For a part of a pure state, it is that part's entanglement with the rest.
  :entropy [0], Epr""",
    ":fidelity": """\
It is 1 for equal subjects, and |⟨a|b⟩|² for two pure states.
  :fidelity |0>, |+>
  :fidelity Meas, \\x -> x""",
    ":kraus": "The channel takes ρ to the sum of K ρ K† over these. The heaviest comes first.",
    ":cost": "The circuit is decomposed into CNOTs and gates on one qubit, as for an export.",
    ":plot": """\
The number is a value, or one of :expect, :prob, :entropy, :fidelity and :cost.
Several values give several curves. A list may stand in place of the range.
  :plot g = 0 .. pi, :expect Z, Ry{g} qfalse
  :plot x = 0 .. 2*pi, sin x, cos x
  :plot n = [1 .. 8], :cost Qft{n}
  :plot --log p = 1e-4 .. 0.1, 3 * p^2 - 2 * p^3""",
    ":step": """\
The arrow keys go forwards and back, Home and End to the ends, and q leaves.
Without a terminal, it prints every step.""",
    ":info": "It also takes instances, such as Qft{4}, and words of the language, such as ifo.",
    ":why": """\
Each line of a proof names a rule and what it proves, above its premises.
Notes follow on what reads, erases or releases qubits.""",
    ":equiv": """\
The answer is one of: equal; equal up to a global phase; equal as channels; or
an input that tells the two apart, with both outputs. Try :equiv Meas, \\x -> x""",
    ":normal": "Subjects of one type and one meaning have the same normal form. It loads again.",
    ":load": """\
A name that is not in the current directory is looked up among the samples, and
.qml may be left off. If a load fails, everything stays as it was. Definitions
typed at the prompt are kept, and a warning shows any that cannot be. An
OpenQASM file becomes one definition: bell.qasm gives Bell.""",
    ":edit": """\
The editor is that of :set editor, $VISUAL or $EDITOR. After a failed load it
opens at the first error. A sample is first copied into the current directory.""",
    ":save": "The loaded definitions that they need are copied in, so the file stands alone.",
    ":export": """\
The format follows from the file's extension.""",
    ":script": "The script stops at its first failure.",
    ":{": "The definitions between :{ and :} are checked together, in any order.",
}

TOPICS = {
    "syntax": """\
qfalse  qtrue  |0>  |+>  |011>     states
(t, u)  ()                         tuples
qfalse + i * qtrue                 a superposition, with its factors left out
let (x, y) = Epr in (y, x)         names for the parts of a term
ifo c then t else u                quantum control: nothing is measured
if c then t else u                 measures c
t [x]                              t, with x measured and thrown away
Flip : Q2 -o Q2                    a signature, which is optional
Flip x = Qnot x                    a definition
Turn{a} x = Phase{2 * a} x         a family, which needs a signature
theta = pi/3                       a value; so are true, [1 .. 4] and gcd 12 18
ket{4} (a + b)                     arithmetic on qubits
let m = measure t in …             a measured value
import noise                       another file's definitions
For more, see :help topics.""",
    "keys": """\
Tab           complete a command, a name or a path
Up, Down      earlier inputs that begin with what is typed
Ctrl-R        search the history
Right         take the suggestion in grey
Alt-Enter     begin a new line, even if the input is complete
Enter         on an empty line, end an unfinished input
Ctrl-C        cancel the line or the computation
Ctrl-D        leave
These are Emacs keys; :set keys vi changes that.""",
    "ifo": """\
ifo c then t else u    (also if°)
Quantum control: the part of c that is qtrue goes on as t, the rest as u, and
nothing is measured. The branches must be orthogonal and must not measure;
:why shows the proof.""",
    "if": """\
if c then t else u
Measures c. The outcome chooses the branch, and then becomes garbage.""",
    "let": """\
let p = t in u
Evaluates t once, and names its parts by the pattern p. A variable that is used
twice is shared, not cloned: let x = |+> in (x, x) is the EPR pair.""",
    "weakening": """\
t [x y]
The term t, with x and y measured and thrown away. Each variable must be used
or weakened.""",
    "qtrue": "qfalse and qtrue are the basis states |0⟩ and |1⟩ of a qubit.",
    "types": """\
Q2 (also qb) is a qubit, and Q1 is none. a * b is a pair, and a^n is n times a.
a -o b is a definition from a to b. Types with the same number of qubits agree.""",
    "numbers": """\
2  0.6  1e-3  i  pi  hF (1/√2)  a :+ b, with + - * / ^ and the functions
sqrt  exp  log  cos  sin  abs  div  mod and more; :help values lists the others.
They are amplitudes and static arguments.""",
    "values": """\
A value is a number, a truth value, or a tuple or list of values. It may be used
any number of times. Type one to see it, or name it: theta = pi/3,
Maj a b c = a + b + c >= 2.
  truth          true  false  ==  /=  <  <=  >  >=  &&  ||  not
  whole numbers  div  mod  gcd  powmod  invmod  xor  band  bor  popcount
  numbers        abs  floor  ceil  round  min  max  sqrt  exp  log  log2
                 cos  sin  tan  acos  asin  atan  arg  conj  real  imag
Each has help, as in :help powmod. See also :help lists and :help arithmetic.""",
    "lists": """\
[1, 2]  []  [0 .. n-1]                 a range has both its ends
[k * k | k <- [1 .. 9], mod k 2 == 1]  a comprehension
xs!0  xs ++ ys                         an item, from 0; two lists joined
length  sum  product  all  any  reverse  zip""",
    "registers": """\
A variable of type Q2^n is also the n qubits xs!0 to xs!(n-1). A binding may
replace some of them, and leave the others:
  F (xs : Q2^3) = let (xs!0, xs!2) = CNot xs!0 xs!2 in xs
In a value, it is the number that its qubits spell; see :help arithmetic.""",
    "for": """\
for PATTERN in LIST: BINDING is a binding of a let, repeated for each item.
  F (x : Q2^4) = let for k in [1 .. 3]: (x!0, x!k) = CNot x!0 x!k in x
Where the colon ends the line, the body is the lines that are indented further.
To apply one definition again and again, there are also Repeat and Map.""",
    "arithmetic": """\
Inside a value, a quantum variable is the whole number that its qubits spell.
The compiler finds the circuit and its ancillas, or says why it is irreversible.
  Plus (a : Q2^4) (b : Q2^4) = (a, ket{4} (a + b))
  Oracle (x : Q2^4) = ifo x * x == 9 then -x else x
  Carry a b c = (a, b, c /= (a && b))""",
    "ancilla": """\
There is nothing to allocate: each qfalse is a fresh qubit. For arithmetic, the
compiler makes its own ancillas and uncomputes them:
  F a b c = let t = a && b in (a, b, c /= t)
To give back one of your own, match it with the state that it has returned to.
The claim is checked, and the wire becomes scratch:
  G a = let (a, t) = CNot a qfalse; (a, qfalse) = CNot a (Z t) in a
Weakening, t [x], would measure it instead, and leave garbage.""",
    "garbage": """\
A circuit's wires begin as its inputs and its heap, which is fresh qubits in
|0⟩. They end as outputs, as garbage, which is measured and thrown away, or as
scratch, which is back in |0⟩. Garbage comes from if, measure and weakening;
see also :help ancilla.""",
    "measure": """\
  F x y = let m = measure x in if m then Qnot y else y
A measured value may be read any number of times. if c then t else u measures
c too. For the statistics of a term, use :sample or :prob.""",
    "strict": """\
A term is strict if it measures nothing and forgets nothing: it has no if on a
qubit, no measure and no weakening. Only strict terms stand under an ifo, in a
sum or in Adjoint.""",
    "linearity": """\
Each quantum variable must be used, or thrown away in so many words: t [x].
Using one twice shares it, as a CNOT does, and does not clone it. Values are
free of these rules.""",
    "orthogonality": """\
The branches of an ifo, and the parts of a sum, must be orthogonal, so that no
two inputs become the same. The checker proves it, and :why shows the proof.""",
    "superposition": """\
qfalse + qtrue   0.6 * |00> - 0.8 * i * |11>   sum [ket{3} k | k <- [1, 2, 4]]
The parts must be orthogonal, and the squares of the amplitudes must add up
to 1. Equal factors may be left out. See also :help Prepare, and for
entanglement :help let.""",
    "gates": """\
Gates are the prelude's definitions, applied as functions: Had qfalse, CNot a b,
Ry{pi/3} x, Ctrl{1, Had} c x. The inner one acts first. :browse prelude lists
them. Write your own with ifo, with equations on kets (F |0> = |+>), or as
Matrix{rows}.""",
    "families": """\
A family has static parameters in braces: numbers, lists or definitions. It
needs a signature, and may call itself.
  Ones{n} : Q2^n
  Ones{0} = ()
  Ones{n} = (qtrue, Ones{n-1})""",
    "noise": """\
Noise is a measurement that nobody reads. This flips x with the probability 0.1:
  Flip x = if sqrt 0.1 * qtrue + sqrt 0.9 * qfalse then Qnot x else x
import noise brings the usual channels. Try runS, :kraus or :fidelity on one.""",
    "import": """\
import noise   import "lib/noise.qml"   import "bell.qasm"
It stands before a file's definitions, and brings that file's own. The path is
taken from the importing file's folder, and then from the samples. :reload
follows imports.""",
    "qasm": """\
:export bell.qasm Epr writes OpenQASM 3, and :export bell.qasm2 Epr OpenQASM 2.
:load bell.qasm reads either, as the definition Bell, given the extra qiskit.""",
    "subject": """\
What a command acts on: a definition's name, an instance such as Qft{4}, a
closed term, or an anonymous definition such as \\x -> Had (Had x).""",
    "comments": "-- runs to the end of the line, and {- -} may span lines.",
}

_OTHER_WORDS = {
    "ancilla": "ancillae auxiliary uncompute uncomputation release allocate",
    "arithmetic": "oracle adder classical reversible",
    "families": "family recursion parameter static",
    "for": "loop while",
    "garbage": "heap scratch wire",
    "gates": "prelude hadamard cnot rotation unitary",
    "ifo": "control controlled",
    "import": "module",
    "let": "variable entangle entanglement share clone copy",
    "linearity": "linear",
    "lists": "array range comprehension",
    "measure": "measurement reset",
    "noise": "channel error decoherence",
    "numbers": "amplitude complex",
    "orthogonality": "orthogonal",
    "qasm": "openqasm qiskit",
    "registers": "index",
    "strict": "strictness",
    "syntax": "language term definition function tuple state tutorial",
    "types": "qubit signature",
    "values": "Int Num Bool constant",
    "weakening": "discard forget",
}

SPELLINGS = {
    "if°": "ifo",
    "then": "if",
    "else": "if",
    "in": "let",
    "qfalse": "qtrue",
    **dict.fromkeys(["Q1", "Q2", "Q₁", "Q₂", "qb"], "types"),
    **{word: topic for topic, words in _OTHER_WORDS.items() for word in words.split()},
}
