"""Each law, with how many seeds the tests give it and what it must have met by then."""

from tests.properties import laws, pair_laws

RULES = {
    *("axiom", "pair₀", "pair₁", "sup", "sup-if°", "if°₀", "if°₁"),
    *("let", "call", "common function", "substitution", "constant", "inner product"),
}

FEATURES = {
    *("signature notation", "context notation", "classic notation", "Q1", "call", "second call"),
    *("let", "shadowing", "nested pattern", "flat pattern", "typed pattern", "Adjoint"),
    *("sharing", "sharing between arguments", "condition shared with its branches"),
    *("known condition", "known and weakened", "nested ifo", "phase under control", "if"),
    *("weakening", "used and weakened", "weakening in a sum", "complex amplitude"),
    *("even sum", "uneven sum", "long sum", "nested sum", "zero amplitude"),
    *("exact weight", "loose weight", "outside weight", "listing", "variables exchanged"),
    *("index", "loop", "empty loop", "loop over pairs", "loop over a comprehension"),
    *("Matrix", "Prepare", "sparse matrix", "sum over a list"),
}

LAWS = {
    laws.the_generator_keeps_the_trace: (200, FEATURES),
    laws.both_semantics_give_the_expected_meaning: (200, {"strict", "not strict"}),
    laws.sparse_evaluation_gives_the_isometry_and_its_adjoint: (200, {"sparse"}),
    laws.the_isometry_and_the_channel_follow_from_the_unitary: (
        200,
        {"heap", "garbage", "scratch"},
    ),
    laws.no_rewrite_changes_the_meaning: (200, {rewrite.__name__ for rewrite in laws.REWRITES}),
    laws.simple_proofs_need_no_scratch: (200, RULES | {"no scratch"}),
    laws.states_agree: (100, {"pure", "mixed"}),
    laws.normal_forms_load_agree_and_print_alike: (60, {"exact", "decimal"}),
    pair_laws.orthogonality_is_decided_by_the_inner_product: (
        150,
        RULES | {"accepted", "accepted narrowly", "refused", "refused narrowly"},
    ),
    pair_laws.equivalence_verdicts_are_right: (
        100,
        {"equal", "phase", "channel", "different", "superposed input"},
    ),
}
