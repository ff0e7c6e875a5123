"""The orthogonality rules. To add one, write a `search.Rule` and list it in `prover`.

A rule only has to be sound: the compiler can erase the control for any proof. A rule that also
gives a factoring, which ends in opposite constants, spares the circuit its scratch wire.
"""

import math

from qmlrepl import tolerances
from qmlrepl.check.orthogonality.constants import separating_bit
from qmlrepl.check.orthogonality.sameness import Renaming, agree, same_value
from qmlrepl.check.orthogonality.search import Search
from qmlrepl.check.orthogonality.substitution import inline, opened
from qmlrepl.check.orthogonality.views import aligned_runs, qubit_amplitudes
from qmlrepl.core.terms import (
    QFALSE,
    QTRUE,
    Basis,
    Call,
    Choice,
    Factoring,
    Function,
    Let,
    Proof,
    QuantumIf,
    Select,
    Step,
    Sum,
    Term,
    Tuple,
    Use,
    Variable,
    scaled,
)
from qmlrepl.core.types import QUBIT, FunctionType


def axiom(search: Search, left: Term, right: Term) -> Proof | None:
    """`qtrue ⊥ qfalse`, either way round."""
    if isinstance(left, Basis) and isinstance(right, Basis) and left.bit != right.bit:
        return Proof("axiom", left, right)
    return None


def pair(search: Search, left: Term, right: Term) -> Proof | None:
    """Tuples are orthogonal if the parts on some run of their qubits are."""
    lefts = left.parts if isinstance(left, Tuple) else (left,)
    rights = right.parts if isinstance(right, Tuple) else (right,)
    offset = 0
    for mine, theirs in aligned_runs(lefts, rights):
        one, other = search.tuple_of(lefts[mine]), search.tuple_of(rights[theirs])
        if (one is not left or other is not right) and (premise := search.prove(one, other)):
            factoring = premise.factoring and Factoring(
                Tuple([*lefts[: mine.start], premise.factoring.left, *lefts[mine.stop :]]),
                Tuple([*rights[: theirs.start], premise.factoring.right, *rights[theirs.stop :]]),
                tuple(Step(offset + at, action) for at, action in premise.factoring.steps),
            )
            return Proof("pair₁" if offset else "pair₀", left, right, (premise,), "", factoring)
        offset += one.width
    return None


def sup(search: Search, left: Term, right: Term) -> Proof | None:
    """`a·t + b·u ⊥ c·t + d·u` if `(a, b) ⊥ (c, d)`, also where an `ifo` spells the sum."""
    if not (isinstance(left, Choice) and isinstance(right, Choice)) or _branches_read(left):
        return None
    if not ((mine := _amplitudes(left)) and (theirs := _amplitudes(right))):
        return None
    renaming = Renaming(search.spend)
    for crossed, then_phase, otherwise_phase in renaming.branch_phases(left, right):
        a, b = mine
        c, d = theirs[crossed] * then_phase, theirs[not crossed] * otherwise_phase
        overlap = a.conjugate() * c + b.conjugate() * d
        if abs(overlap) <= tolerances.EQUALITY:
            if not agree(overlap, 0):  # The gate must be unitary, whatever was tolerated.
                c, d = c - overlap * a, d - overlap * b
                norm = math.hypot(abs(c), abs(d))
                c, d = c / norm, d / norm
            rotated = Factoring(QTRUE, QFALSE, (Step(0, (d, b, c, a)),))
            rule = "sup" if isinstance(left, Sum) and isinstance(right, Sum) else "sup-if°"
            remark = "the same summands, with orthogonal amplitudes"
            return Proof(rule, left, right, (left.proof,), remark, _choose(rotated, left, renaming))
    return None


def _branches_read(choice: Choice) -> bool:
    """Such branches are orthogonal only for equal values of what they read."""
    return bool(choice.then.reads or choice.otherwise.reads)


def _amplitudes(choice: Choice) -> tuple[complex, complex] | None:
    if isinstance(choice, QuantumIf):
        return qubit_amplitudes(choice.condition)
    return choice.amplitudes if isinstance(choice, Sum) else None


def common_branches(search: Search, left: Term, right: Term) -> Proof | None:
    """`ifo c then t else u ⊥ ifo d then t else u` if `c ⊥ d`."""
    if not (isinstance(left, QuantumIf) and isinstance(right, QuantumIf)) or _branches_read(left):
        return None
    renaming = Renaming(search.spend)
    for crossed, phase, other_phase in renaming.branch_phases(left, right):
        if crossed or not agree(phase, other_phase):
            continue
        if premise := search.prove(left.condition, right.condition):
            one, other, steps = premise.factoring or (left.condition, right.condition, ())
            factoring = _choose(Factoring(one, scaled(phase, other), steps), left, renaming)
            remark = "the same branches, with orthogonal conditions"
            return Proof("sup-if°", left, right, (premise, left.proof), remark, factoring)
    return None


def _choose(conditions: Factoring, choice: Choice, renaming: Renaming) -> Factoring:
    """Both sides as a condition and the branches' inputs, followed by one common `ifo`."""
    if choice.then is QTRUE and choice.otherwise is QFALSE:
        return conditions  # That `ifo` is the identity.
    inputs = [variable for variable in renaming.forward if variable in choice.then.free]
    control = Variable("control", QUBIT)
    body = QuantumIf(Use(control), choice.then, choice.otherwise, choice.proof, choice.span)
    parameters = [control, *inputs]
    its_type = FunctionType(tuple(variable.type for variable in parameters), body.type)
    return Factoring(
        Tuple([conditions.left, *map(Use, inputs)]),
        Tuple([conditions.right, *(Use(renaming.forward[variable]) for variable in inputs)]),
        (*conditions.steps, Step(0, Function("ifo", its_type, parameters, body, choice.span))),
    )


def common_condition(search: Search, left: Term, right: Term) -> Proof | None:
    """Where one condition on kept variables selects on both sides, only like branches meet."""
    if not (isinstance(left, Select) and isinstance(right, Select)):
        return None
    if left.variables != right.variables or not search.kept.issuperset(left.variables):
        return None
    if not same_value(left.condition, right.condition, search.spend):
        return None
    first = search.prove(left.then, right.then)
    if first and (second := search.prove(left.otherwise, right.otherwise)):
        return Proof("common condition", left, right, (first, second), "it reads kept qubits")
    return None


def each_branch(search: Search, left: Term, right: Term) -> Proof | None:
    """A term is orthogonal to an `ifo` or a sum if it is to both of its branches."""
    if isinstance(right, Choice | Select):
        first = search.prove(left, right.then)
        if first and (second := search.prove(left, right.otherwise)):
            return Proof("if°₀", left, right, (first, second))
    if isinstance(left, Choice | Select):
        first = search.prove(left.then, right)
        if first and (second := search.prove(left.otherwise, right)):
            return Proof("if°₁", left, right, (first, second))
    return None


def common_function(search: Search, left: Term, right: Term) -> Proof | None:
    """`F t ⊥ F u` if `t ⊥ u`, since a strict function keeps inner products."""
    if not (isinstance(left, Call) and isinstance(right, Call) and left.function is right.function):
        return None
    if not (premise := search.prove(left.argument, right.argument)):
        return None
    one, other, steps = premise.factoring or (left.argument, right.argument, ())
    factoring = Factoring(one, other, (*steps, Step(0, left.function)))
    remark = f"{left.function.name} is strict"
    return Proof("common function", left, right, (premise,), remark, factoring)


def look_inside(search: Search, left: Term, right: Term) -> Proof | None:
    """A `let` or a call is orthogonal to whatever its body is, for arbitrary inputs."""
    on_left = _opens_first(left, right)
    term = left if on_left else right
    if not isinstance(term, Let | Call):
        return None
    bindings, body = opened(term)
    if not (premise := search.prove(body, right) if on_left else search.prove(left, body)):
        return None
    if factoring := premise.factoring:
        one, other, steps = factoring
        factoring = Factoring(
            Let(bindings, one) if on_left else one,
            other if on_left else Let(bindings, other),
            steps,
        )
    if isinstance(term, Let):
        return Proof("let", left, right, (premise,), "", factoring)
    return Proof("call", left, right, (premise,), f"inside {term.function.name}", factoring)


def _opens_first(left: Term, right: Term) -> bool:
    """A `let` opens before a call, and a caller before its callee: a common function survives."""
    if isinstance(left, Call) and isinstance(right, Call):
        return left.function.size >= right.function.size
    return isinstance(left, Let) or (isinstance(left, Call) and not isinstance(right, Let))


def substitution(search: Search, left: Term, right: Term) -> Proof | None:
    """A variable that is used once may be replaced by the term bound to it."""
    on_left = _opens_first(left, right)
    for side in (on_left, not on_left):
        term = left if side else right
        if isinstance(term, Let | Call) and (equal := inline(term, search.spend)):
            premise = search.prove(equal, right) if side else search.prove(left, equal)
            return premise and Proof("substitution", left, right, (premise,), "", premise.factoring)
    return None


def constant(search: Search, left: Term, right: Term) -> Proof | None:
    """Some qubit is always 1 on one side and always 0 on the other."""
    mine = search.constants.of(left)
    if bit := separating_bit([mine, search.constants.of(right)]):
        return constant_proof(left, right, bit, left_is_one=bool(mine.ones & bit))
    return None


def constant_proof(left: Term, right: Term, bit: int, *, left_is_one: bool) -> Proof:
    qubit = left.width - bit.bit_length() + 1
    remark = f"qubit {qubit} is {left_is_one:d} on the left and {not left_is_one:d} on the right"
    return Proof("constant", left, right, (), remark)
