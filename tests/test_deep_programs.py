"""Recursive code does not pass through C, whose stack is small and cannot be caught overflowing."""

import subprocess
import sys
from pathlib import Path

from tests.deep_programs import PROGRAMS


def run(*arguments):
    command = [sys.executable, "-m", "tests.deep_programs", *arguments]
    root = Path(__file__).parent.parent
    return subprocess.run(command, cwd=root, capture_output=True, text=True, check=False)


def test_every_construct_nests_deeply():
    done = run()
    assert done.stdout.splitlines() == [f"{name}: 1.000000 1.000000" for name in PROGRAMS]
    assert (done.returncode, done.stderr) == (0, "")


def test_recursion_through_c_would_fail_there():
    done = run("--through-c")
    assert done.returncode or "nests too deeply" in done.stderr
