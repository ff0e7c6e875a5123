"""Keeps mutated commands from running a program, writing a file or taking the machine's memory."""

import contextlib
import os
import tempfile
from unittest import mock

from qmlrepl import QmlError, limits
from qmlrepl.shell.commands import arguments, table

# A new command is only parsed until it is listed here.
HARMLESS = {
    *["runTC", "runC", "runM", "runI", "runS", "runStrict", ":sample", ":step"],
    *[":type", ":info", ":browse", ":why", ":equiv", ":normal", ":show", ":help", ":quit", ":{"],
    *[":load", ":add", ":unadd", ":reload", ":samples", ":set", ":unset", ":plot", "runD"],
    *[":expect", ":prob", ":given", ":entropy", ":fidelity", ":kraus", ":cost"],
}
_EFFECTS = ("subprocess.Popen", "os.system", "os.chdir", "qmlrepl.files._replace")

# A large computation is slow by right, and would look like a hang. The checker keeps its limits.
_SMALL_LIMITS = {
    "GATES": 2_000,
    "EXPANDED_TERMS": 50_000,
    "AMPLITUDE_UPDATES": 10**7,
    "PLOT_POINTS": 200,
    "NORMAL_FORM_AMPLITUDES": 1_024,
}


@contextlib.contextmanager
def enclosure():
    disarmed = {
        name: command._replace(run=_only_parse)
        for name, command in table.COMMANDS.items()
        if name not in HARMLESS
    }
    no_aer = QmlError("limit", "Aer runs as another program")
    with contextlib.ExitStack() as stack:
        directory = stack.enter_context(tempfile.TemporaryDirectory())
        stack.enter_context(contextlib.chdir(directory))
        for patch in (
            mock.patch.dict(os.environ, HOME=directory, USERPROFILE=directory),
            mock.patch.dict(table.COMMANDS, disarmed),
            mock.patch.multiple(limits, **_SMALL_LIMITS),
            mock.patch("qmlrepl.resources._chosen_memory", lambda: 1 << 24),
            mock.patch("qmlrepl.sampling.aer.require", side_effect=no_aer),
            *(mock.patch(name, side_effect=AssertionError(f"reached {name}")) for name in _EFFECTS),
        ):
            stack.enter_context(patch)
        yield


def _only_parse(_, argument):
    if argument.text:
        arguments.paths(argument)
        arguments.one_path(argument)
