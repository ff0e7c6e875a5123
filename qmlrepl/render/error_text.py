"""Errors and warnings as text, with the source lines marked."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qmlrepl.errors import Label, QmlError, QmlWarning
from qmlrepl.render.style import Role, Style
from qmlrepl.source import Source
from qmlrepl.text_width import text_width

_LONGEST_LINE = 160
_CONTEXT = 40
_LONGEST_MESSAGE = 2_000


class _Mark(NamedTuple):
    """The part of one line that a label covers."""

    start: int
    end: int
    text: str


def format_error(error: QmlError, *, colour: bool = False, ascii: bool = False) -> str:
    """One error, without those that came with it, and without a last line end."""
    return "\n".join(draw_error(error, Style(ascii=ascii, colours="dark" if colour else "none")))


def draw_error(error: QmlError, style: Style) -> list[str]:
    return _draw("error", error, error.notes, style)


def draw_warning(warning: QmlWarning, style: Style) -> list[str]:
    return _draw("warning", warning, (), style)


def _draw(
    severity: Role, fault: QmlError | QmlWarning, notes: Sequence[str], style: Style
) -> list[str]:
    title = style.paint(severity, f"{severity}[{fault.kind}]")
    lines = [f"{title}: {style.paint('strong', _bounded(fault.message))}"]
    by_source: dict[Source, list[Label]] = {}
    for label in fault.labels:
        by_source.setdefault(label.span.source, []).append(label)
    for source, labels in by_source.items():
        lines.append("  " + style.text(labels[0].span.place))
        lines += _excerpt(source, labels, severity, style)
    for note in notes:
        lines += _remark("note", note, style)
    if fault.hint:
        lines += _remark("help", fault.hint, style)
    return [line.rstrip() for line in lines]


def _remark(word: str, text: str, style: Style) -> list[str]:
    first, *rest = (style.text(_bounded(line)) for line in text.split("\n"))
    return [f"  {style.paint('help', word)}: {first}", *(" " * 8 + line for line in rest)]


def _bounded(text: str) -> str:
    """A message can quote a name or a number of any length."""
    half = _LONGEST_MESSAGE // 2
    return text if len(text) <= _LONGEST_MESSAGE else f"{text[:half]}…{text[-half:]}"


def _excerpt(source: Source, labels: list[Label], role: Role, style: Style) -> Iterator[str]:
    marks = _marks_by_line(source, labels)
    digits = len(str(max(marks)))

    def margin(number: int | str = "", bar: str = "│") -> str:
        return "  " + style.paint("faint", f"{number:>{digits}} {bar}") + " "

    previous = min(marks)
    for number in sorted(marks):
        if number > previous + 1:
            yield margin(bar="⋮")
        previous = number
        for window, inside in _windows(source.line(number), marks[number]):
            yield margin(number) + _shown(window, style)
            placed = [_in_columns(mark, window, style) for mark in inside]
            for row in _underline(placed):
                yield margin() + style.paint(role, row)


def _marks_by_line(source: Source, labels: list[Label]) -> dict[int, list[_Mark]]:
    """A label over several lines marks its first and its last."""
    marks: dict[int, list[_Mark]] = {}
    for span, text in labels:
        first, start = source.position(span.start)
        last, end = source.position(span.start + max(len(span.text.rstrip()), 1) - 1)
        if last > first:
            marks.setdefault(first, []).append(_Mark(start - 1, len(source.line(first)), ""))
            line = source.line(last)
            start = len(line) - len(line.lstrip()) + 1
        marks.setdefault(last, []).append(_Mark(start - 1, end, _bounded(text)))
    return marks


def _windows(line: str, marks: list[_Mark]) -> Iterator[tuple[str, list[_Mark]]]:
    """A line with its marks; of a very long line, only the pieces around them."""
    marks = sorted(dict.fromkeys(marks))
    if len(line) <= _LONGEST_LINE:
        yield line, marks
        return
    while marks:
        start = max(marks[0].start - _CONTEXT, 0)
        end = start + _LONGEST_LINE - _CONTEXT
        before, after = "…" if start else "", "…" if end < len(line) else ""
        inside = [mark for mark in marks if mark.start < end]
        shift = len(before) - start
        yield (
            before + line[start:end] + after,
            [_Mark(mark.start + shift, min(mark.end, end) + shift, mark.text) for mark in inside],
        )
        marks = marks[len(inside) :]


def _shown(text: str, style: Style) -> str:
    return style.text(text.expandtabs())


def _in_columns(mark: _Mark, line: str, style: Style) -> _Mark:
    start, end = (text_width(_shown(line[:offset], style)) for offset in (mark.start, mark.end))
    return _Mark(start, max(end, start + 1), mark.text)


def _underline(marks: list[_Mark]) -> Iterator[str]:
    """The carets, with the last mark's words beside them and the others' hanging below."""
    carets = [" "] * max(mark.end for mark in marks)
    for mark in marks:
        carets[mark.start : mark.end] = "^" * (mark.end - mark.start)
    hanging = [mark for mark in marks if mark.text]
    beside = hanging.pop().text if hanging and hanging[-1].end == len(carets) else ""
    yield f"{''.join(carets)} {beside}".rstrip()
    while hanging:
        mark = hanging.pop()
        row = [" "] * mark.start
        for other in hanging:
            if other.start < mark.start:
                row[other.start] = "│"
        yield f"{''.join(row)}└─ {mark.text}"
