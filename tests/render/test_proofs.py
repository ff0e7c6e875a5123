from qmlrepl.check.explain import Derivation, Judgement
from qmlrepl.render.proofs import draw_proofs
from qmlrepl.render.style import Style
from qmlrepl.source import Source, Span


def step(rule, *premises):
    return Derivation(rule, "t", "u", "", premises)


def drawn(derivation, **options):
    place = Span(Source("a.qml", "ifo"), 0, 3)
    return draw_proofs([Judgement(place, "ifo", derivation)], Style(**options))


def test_premises_hang_under_their_conclusion_and_shared_ones_are_drawn_once():
    shared = step("b", step("c"))
    assert drawn(step("a", shared, shared)) == [
        "the ifo at a.qml:1:1",
        "a: t ⊥ u",
        "├─ b: t ⊥ u",
        "│  └─ c: t ⊥ u",
        "└─ b: t ⊥ u   (as above)",
    ]


def test_a_tree_of_exponential_size_stays_short():
    derivation = step("axiom")
    for _ in range(5000):
        derivation = step("both", derivation, derivation)
    lines = drawn(derivation)
    assert len(lines) < 100
    assert any("too deep" in line for line in lines)


def test_a_wide_tree_is_cut_off():
    lines = drawn(step("all", *(step("one") for _ in range(100))), entries=5)
    assert len(lines) == 12
    assert "cut off" in lines[-1]
