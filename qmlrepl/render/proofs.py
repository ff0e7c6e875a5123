"""Orthogonality proofs as trees of rules, and the checker's other notes."""

from collections.abc import Iterator, Sequence

from qmlrepl.check.explain import Derivation, Judgement, Note
from qmlrepl.render.safe_text import shorten
from qmlrepl.render.style import Style

_DEEPEST = 24
_LINES_PER_ENTRY = 2
_SHORTEST_TERM = 24


def draw_proofs(judgements: Sequence[Judgement], style: Style) -> list[str]:
    lines: list[str] = []
    for span, construct, derivation in judgements[: style.entries]:
        title = f"the {construct} at {span.place}"
        lines += [*([""] if lines else []), style.paint("strong", title)]
        lines += _draw_tree(derivation, style)
    return lines + style.rest(len(judgements) - style.entries, "proof", "proofs")


def draw_notes(notes: Sequence[Note], style: Style) -> list[str]:
    lines = []
    for span, phrase in notes[: style.entries]:
        room = max(style.width - len(f" at {span.place}"), _SHORTEST_TERM)
        text = shorten(" ".join(span.text.split()), room)
        lines.append(style.paint("strong", f"{style.text(text)} at {span.place}"))
        lines.append(f"  {style.text(phrase)}")
    return lines + style.rest(len(notes) - style.entries, "note", "notes")


def _draw_tree(root: Derivation, style: Style) -> Iterator[str]:
    """Each conclusion above its premises. A shared subproof is drawn once."""
    tee, corner, upright = ("|- ", "`- ", "|  ") if style.ascii else ("├─ ", "└─ ", "│  ")
    drawn: set[int] = set()
    pending = [(root, "", "")]
    for _ in range(_LINES_PER_ENTRY * style.entries):
        if not pending:
            return
        step, branch, margin = pending.pop()
        remark, premises = step.remark, step.premises
        if premises and id(step) in drawn:
            remark, premises = "as above", ()
        elif premises and len(margin) >= _DEEPEST * len(upright):
            remark, premises = "the proof goes on, too deep to show", ()
        else:
            drawn.add(id(step))
        yield style.paint("faint", branch) + _conclusion(step, remark, len(branch), style)
        for position, premise in enumerate(reversed(premises)):
            joint, below = (tee, upright) if position else (corner, " " * len(upright))
            pending.append((premise, margin + joint, margin + below))
    if pending:
        yield style.paint("faint", "… the rest is cut off; :set entries shows more")


def _conclusion(step: Derivation, remark: str, indent: int, style: Style) -> str:
    room = max(style.width - indent - len(step.rule) - len(":  _|_ "), 2 * _SHORTEST_TERM)
    left = shorten(step.left, max(room // 2, room - len(step.right)))
    claim = f"{left} ⊥ {shorten(step.right, room - len(left))}"
    line = f"{style.paint('help', step.rule)}: {style.text(claim)}"
    return f"{line}   {style.paint('faint', f'({remark})')}" if remark else line
