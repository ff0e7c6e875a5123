"""A short run of the fuzzer, and proof that it would notice a fault and does no harm."""

import os
import signal

import pytest

from qmlrepl import Program
from tests.fuzz import campaign, targets
from tests.fuzz.campaign import Campaign, make_input
from tests.fuzz.enclosure import enclosure


def test_a_short_run_finds_no_fault_and_gets_past_the_parser():
    run = Campaign(seed=1)
    run.run(range(400))
    assert not run.faults, "\n".join(run.faults.values())
    assert {"accepted", "syntax", "scope", "type", "linearity", "ran", "agreed"} <= set(
        run.outcomes
    )


def test_the_seed_fixes_the_inputs():
    first, again, other = ([make_input(seed, n) for n in range(10)] for seed in (1, 1, 2))
    assert first == again != other


def test_a_crash_is_a_fault():
    run = Campaign(seed=0)
    assert run.attempt(7, int, "no number") == "fault"
    (report,) = run.faults.values()
    assert "--only 7" in report
    assert "ValueError" in report


def test_a_wrong_amplitude_is_a_fault(monkeypatch):
    right = Program.isometry

    def wrong(program, subject, semantics):
        return right(program, subject if semantics == "direct" else "Z", semantics)

    assert Campaign(seed=0).attempt(0, targets.meaning, "\\x -> -Z x") == "agreed"
    monkeypatch.setattr(Program, "isometry", wrong)
    assert Campaign(seed=0).attempt(0, targets.meaning, "\\x -> -Z x") == "fault"


def test_a_raw_control_character_is_a_fault(monkeypatch):
    monkeypatch.setattr(targets, "format_error", lambda *_, **__: "\x1b[2J")
    assert Campaign(seed=0).attempt(0, targets.program, "F = (") == "fault"


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="the system has no interval timer")
def test_a_hang_is_a_fault(monkeypatch):
    def spin(_):
        while True:
            pass

    monkeypatch.setattr(campaign, "HANG_SECONDS", 0.01)
    assert Campaign(seed=0).attempt(0, spin, "") == "fault"


@pytest.mark.parametrize(
    "command", [":! true", ":e a.qml", ":cd missing", ":sav a", ":ex a.qasm Had", ":sc missing"]
)
def test_commands_with_effects_are_only_parsed(command):
    with enclosure():
        assert targets.pasted(f"F = qtrue\n{command}") == "ran"
        assert os.listdir() == []
