"""Bad programs. Each marks its faulty lines, and has its whole message in the file beside it.

After a deliberate change of wording, `python -m tests.errors.test_messages` writes the messages
anew, to be read in the diff. The marks are never generated.
"""

import re
from pathlib import Path

import pytest

from qmlrepl import Program, QmlError
from qmlrepl.render.error_text import format_error
from qmlrepl.source import Source
from qmlrepl.syntax.parser import parse_module

PROGRAMS = sorted(Path(__file__).parent.glob("*.qml"))
MARK = re.compile(r" -- error: (\w+)$", re.MULTILINE)


def errors_of(path):
    text = MARK.sub("", path.read_text(encoding="utf-8"))
    with pytest.raises(QmlError) as caught:
        Program([parse_module(Source(path.name, text))])
    return caught.value.errors


def message(errors):
    return "\n\n".join(format_error(error).rstrip("\n") for error in errors) + "\n"


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_bad_program(path):
    lines = enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
    marked = [(number, mark[1]) for number, line in lines if (mark := MARK.search(line))]
    errors = errors_of(path)
    assert [(error.line, error.kind) for error in errors] == marked
    assert message(errors) == path.with_suffix(".txt").read_text(encoding="utf-8")


if __name__ == "__main__":
    for program in PROGRAMS:
        program.with_suffix(".txt").write_text(message(errors_of(program)), encoding="utf-8")
