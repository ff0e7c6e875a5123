"""Every limit of the product. Past one, the answer is a `limit` error."""

SOURCE_CHARACTERS = 4_000_000
"""The length of one file or input."""

NESTING = 25_000
"""How deep brackets, `let`s, conditionals and calls of definitions may nest."""

INSTANCE_DEPTH = 10_000
"""The length of a chain of instances, each needed by the one before."""

INSTANCE_STEPS = 600_000
"""The terms, numbers, types and proof steps in the new instances of one load or command.

It is what stops an endless family with a costly body, so it is set to a few seconds of work.
"""

STEPS_PER_INSTANCE = 10
"""What an instance counts for, beyond its own steps."""

TYPE_QUBITS = 10_000
"""The width of one type."""

WHOLE_NUMBER_BITS = 16_384
"""The size of a whole number."""

GATES = 1_000_000
"""The gates of one circuit, before it is optimised."""

UNTESTED_BITS = 4
"""In OpenQASM 2, the bits of a register that one condition leaves open. Each doubles its `if`s."""

EXPANDED_TERMS = 20_000_000
"""The size of a subject with every call written out."""

RULE_STEPS = 50_000
"""Steps of the search for one orthogonality proof."""

SUMMAND_PAIRS = 4_096
"""Pairs of summands compared at one split of a sum, where no constant qubit makes the split."""

OVERLAP_QUBITS = 12
"""Up to this many output qubits, the inner product decides orthogonality."""

MEANING_SECONDS = 60
"""The work on one direct meaning; a comparison, table or inner product gets half.

Work is counted and not timed, so that an answer is the same on every machine.
"""

SEARCH_SECONDS = 2
"""The work of one method that may or may not settle a question about wide terms."""

PROOF_SECONDS = 10
"""The work of the provers on one pair of wide circuits."""

PROOF_MATRIX_QUBITS = 6
"""The qubits of a matrix that a prover turns into gates."""

SPARSE_MEANING_AMPLITUDES = 262_144
"""The non-zero amplitudes of one state, where the direct semantics runs one input at a time."""

ROOT_OF_UNITY_ORDER = 4_096
"""Up to this order, a root of unity counts as exact when a gate is repeated past all rounding."""

NORMAL_FORM_AMPLITUDES = 65_536
"""The non-zero amplitudes of a normal form."""

AMPLITUDE_UPDATES = 2 * 10**12
"""Gates times the amplitudes that they act on, in one simulation: some minutes to an hour."""

SHOTS = 1_000_000_000
"""Measurements in one sample."""

STIM_JOINT_BITS = 12
"""The coins of one noise channel in a Stim file, and the bits of one condition."""
PLOT_POINTS = 100_000
"""The points of one plot."""

OBSERVABLE_NESTING = 20
"""How deep the brackets of an observable may nest."""

PLOT_CURVES = 12
"""The curves of one plot."""

VALUE_STEPS = 1_000_000
"""The steps in working out the values of one definition or command."""

TABLE_STEPS = 8_000_000
"""The steps in working them out case by case, for each basis value of what they read."""

LIST_LENGTH = 1_000_000
"""The items of one list."""

LIST_DEPTH = 100
"""How deep lists and tuples may nest in a value."""

UNROLLED_BINDINGS = 100_000
"""The bindings that the loops of one definition stand for."""

READ_OPERATIONS = 1_000_000
"""The operations in the values on qubits of one definition, counted each time that one is read.

A loop that builds on a measured value in each round costs the square of its length.
"""

MATRIX_ENTRY_BITS = 20
"""`Matrix` has at most 2 to this power of entries."""

IMPORT_DEPTH = 100
"""The length of a chain of imports."""

IMPORTED_STEPS = 200_000
"""The instructions and blocks of an imported circuit, with its gates and loops written out."""

QASM_NESTING = 500
"""The open brackets, and the signs `+`, `-` and `^`, in one statement of OpenQASM."""

TABLE_QUBITS = 16
"""Up to this many read qubits, any value may be worked out for each of their basis values."""

CASE_QUBITS = 12
"""Up to this many read qubits, any term may be checked for each of their basis values."""

ERASURE_STEPS = 50_000
"""Steps of the search for a way to erase a variable without a table."""

GUARD_STEPS = 20_000
"""Steps of the search for the guards that make a value's divisors and indexes safe."""

PHASE_DEGREE = 16
"""The highest power of a real number in a phase that needs no table."""

RELEASE_QUBITS = 16
"""Up to this many live qubits, a claim that an ancilla is released is always decided."""
