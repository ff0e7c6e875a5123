"""One input for each kind of fault that mutated or oversized input has shown."""

import unicodedata
from unittest import mock

import pytest

from qmlrepl import loads
from qmlrepl.shell import reader
from tests.fuzz import targets
from tests.fuzz.enclosure import enclosure


@pytest.mark.parametrize("text", [":load ~\ud800", ":load ~\0"], ids=ascii)
def test_a_command_is_refused_in_words(text):
    with enclosure():
        assert targets.piped(text) == "refused"


@pytest.mark.parametrize("margin", ["", "  ", "\t"])
def test_the_bindings_of_a_let_after_a_command_line_up_as_they_are_seen(margin):
    lines = ["runI let x = qtrue", "         y = x", "         z = y", "     in z"]
    with enclosure():
        assert targets.piped("\n".join(margin + line for line in lines)) == "ran"


def test_a_long_run_of_accents_is_not_put_in_order_at_once():
    name = "a" + "\u0301\u0316" * 5_000
    with mock.patch("unicodedata.normalize", wraps=unicodedata.normalize) as normalize:
        assert loads(f"F = let {name} = qtrue; b = {name} in b").names == ["F"]
    assert max(len(call.args[1]) for call in normalize.call_args_list) < 1_000


def test_a_long_command_is_not_parsed_again_at_each_line():
    lines = [":type let x = qtrue", *["          x = x"] * 1_000, "  in x", "qtrue"]
    asking = mock.patch.object(reader, "is_unfinished_command", wraps=reader.is_unfinished_command)
    with asking as asked:
        assert [each.kind for each in reader.Reader("").read(lines)] == ["command", "term"]
    assert asked.call_count < 200


def test_a_long_command_is_run_when_the_pipe_pauses():
    lines = iter([":type let x = qtrue", *["          x = x"] * 200, "  in x", None, "unread"])
    assert next(reader.Reader("").read(lines)).kind == "command"
    assert list(lines) == ["unread"]
