"""The texts of `:help`."""

_FROM_A_FILE = 'With "FILE" "NAME" for the subject, it reads that file afresh and loads nothing.'

DETAILS = {
    "runTC": f"""\
Heap wires start in |0⟩, garbage wires are thrown away, and scratch wires end in |0⟩.
{_FROM_A_FILE}""",
    "runC": f"The wires count from q0, at the top of the drawing.\n{_FROM_A_FILE}",
    "runM": f"""\
Columns are |inputs⟩|heap⟩, and rows are |outputs⟩|garbage⟩|scratch⟩.
{_FROM_A_FILE}""",
    "runI": f"This is runM with the heap at 0. A second ket holds the garbage.\n{_FROM_A_FILE}",
    "runS": f"It says what becomes of each entry of a density matrix.\n{_FROM_A_FILE}",
    "runStrict": "A strict definition measures nothing, so it may stand under an ifo or in a sum.",
    ":sample": "N is 1000 unless you give it. After :set seed 1, the counts can be repeated.",
    ":step": """\
The arrow keys go forwards and back, Home and End to the ends, and q leaves.
Without a terminal, it prints every step.""",
    ":info": "It also takes instances, such as Qft{4}, and words of the language, such as ifo.",
    ":why": "Each line names a rule and what it proves; below it stand its premises.",
    ":equiv": """\
The answer is one of: equal; equal up to a global phase; equal as channels; or an
input that tells the two apart, with both outputs. Try :equiv Meas, \\x -> x""",
    ":normal": "Subjects of one type and one meaning have the same normal form. It loads again.",
    ":load": """\
A name that is not in the current directory is looked up among the samples, and .qml
may be left off. If a load fails, everything stays as it was. Definitions typed at the
prompt are kept, and a warning shows any that cannot be.""",
    ":edit": """\
The editor is that of :set editor, $VISUAL or $EDITOR. After a failed load it opens at
the first error. A sample is first copied into the current directory.""",
    ":save": "The file loads by itself: the loaded definitions that it needs are copied into it.",
    ":export": """\
The format follows from the file's extension.
  --format NAME             the format, whatever the extension
  --matrix runM|runI|runS   the matrix that a matrix format holds
  --measure                 measure the outputs, in OpenQASM
The formats:""",
    ":script": "The script stops at its first failure.",
    ":{": "The definitions between :{ and :} are checked together, and may stand in any order.",
}

TOPICS = {
    "syntax": """\
qfalse  qtrue  |0>  |+>  |011>     states
(t, u)  ()                         tuples
qfalse + i * qtrue                 a superposition; equal factors may be left out
let (x, y) = Epr in (y, x)         names for the parts of a term
ifo c then t else u                quantum control: nothing is measured
if c then t else u                 measures c
t [x]                              t, with x measured and thrown away
Flip : Q2 -o Q2                    a signature, which is optional
Flip x = Qnot x                    a definition
Turn{a} x = Phase{2 * a} x         a family, with a static parameter; it needs a signature
More in :help ifo, if, let, weakening, types, numbers and Adjoint.""",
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
Quantum control: the part of c that is qtrue goes on as t, the rest as u, and nothing
is measured. The branches must be orthogonal and must not measure; :why shows the proof.""",
    "if": """\
if c then t else u
Measures c. The outcome chooses the branch, and then becomes garbage.""",
    "let": """\
let p = t in u
Evaluates t once, and names its parts by the pattern p. A variable that is used twice
is shared, not cloned: let x = |+> in (x, x) is the EPR pair.""",
    "weakening": """\
t [x y]
The term t, with x and y measured and thrown away. Each variable is used or weakened.""",
    "qtrue": "qfalse and qtrue are the basis states |0⟩ and |1⟩ of a qubit.",
    "types": """\
Q2 (also qb) is a qubit, and Q1 is none. a * b is a pair, and a^n is n times a.
a -o b is a definition from a to b. Types with the same number of qubits agree.""",
    "numbers": """\
2  0.6  1e-3  i  pi  hF (1/√2)  a :+ b, with + - * / ^ and the functions
sqrt  exp  cos  sin  acos  asin  div  mod. They are amplitudes and static arguments.""",
    "Adjoint": "Adjoint{F} is the inverse of a strict F with as many outputs as inputs.",
}

SPELLINGS = {
    "if°": "ifo",
    "then": "if",
    "else": "if",
    "in": "let",
    "qfalse": "qtrue",
    **dict.fromkeys(["Q1", "Q2", "Q₁", "Q₂", "qb"], "types"),
    **dict.fromkeys(["i", "pi", "π", "hF", "sqrt", "exp", "div", "mod"], "numbers"),
    **dict.fromkeys(["cos", "sin", "acos", "asin"], "numbers"),
}
