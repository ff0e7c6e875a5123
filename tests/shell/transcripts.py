"""Runs the transcripts in a Markdown page: `python -m tests.shell.transcripts [--update] PAGE`.

A transcript is a fenced block that starts with a prompt, such as `qml> `. A page's transcripts
run in one session, in an empty directory; one that starts with `qml> ` while files are loaded
begins a new session. A line of nothing but dots stands for any number of lines.
"""

import contextlib
import difflib
import io
import os
import re
import sys
import tempfile
from pathlib import Path
from unittest import mock

from qmlrepl.shell.session import Session
from qmlrepl.shell.terminal.prompts import prompt_text

TRANSCRIPT = re.compile(r"(?m)^```\w*\n([\w.-]+> .*\n(?:(?!```).*\n)*)(?=```$)")
INPUT = re.compile(r"(?m)^([\w.-]+)> (.*(?:\n\1\|(?: .*)?$)*)")
DOTS = ("…", "...")


def replay(page):
    """The page with the output that its transcripts really give, where that differs."""
    output = io.StringIO()
    session = Session(output, output)

    def run_block(block):
        nonlocal session
        if block[1].startswith("qml> ") and prompt_text(session) != "qml> ":
            session = Session(output, output)
        inputs = list(INPUT.finditer(block[1]))
        ends = [each.start() for each in inputs[1:]] + [len(block[1])]
        parts = [block[0].removesuffix(block[1])]
        for given, end in zip(inputs, ends, strict=True):
            lines = re.sub(r"\n[\w.-]+\| ?", "\n", given[2]).split("\n")
            prompt = prompt_text(session)
            output.seek(0)
            output.truncate()
            session.run("\n".join(lines))
            expected = block[1][given.end() + 1 : end]
            parts.append(prompt + f"\n{prompt[:-2]}| ".join(lines) + "\n")
            parts.append(expected if agrees(expected, output.getvalue()) else output.getvalue())
        return "".join(parts)

    with (
        tempfile.TemporaryDirectory() as directory,
        contextlib.chdir(directory),
        mock.patch.dict(os.environ, COLUMNS="100"),
    ):
        return TRANSCRIPT.sub(run_block, page)


def agrees(expected, actual):
    pattern = "".join(
        r"(?:.*\n)*?" if line.strip() in DOTS else re.escape(line.rstrip()) + r" *\n"
        for line in expected.rstrip().splitlines()
    )
    return re.fullmatch(pattern, actual.rstrip() + "\n" if actual.strip() else "") is not None


def differences(path):
    page = path.read_text(encoding="utf-8")
    lines = page.splitlines(True), replay(page).splitlines(True)
    return "".join(difflib.unified_diff(*lines, str(path), "the real output"))


if __name__ == "__main__":
    for path in [Path(name) for name in sys.argv[1:] if name != "--update"]:
        if "--update" in sys.argv:
            path.write_text(replay(path.read_text(encoding="utf-8")), encoding="utf-8")
        else:
            print(differences(path), end="")
