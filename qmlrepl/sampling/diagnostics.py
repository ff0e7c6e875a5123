"""What sampling can refuse, and the ways out that it suggests."""

from collections.abc import Sequence

from qmlrepl.errors import QmlError

USE_AUTO = "Use the engine auto."
FEWER_QUBITS = "Keep fewer qubits in superposition. The engine aer may do, if entanglement is low."
FEWER_LIVE_QUBITS = "Keep fewer qubits live at once."
FEWER_SHOTS = "Take fewer, or use :set engine numpy."


def unknown_engine(engine: object, engines: Sequence[str]) -> QmlError:
    hint = f"The engines are {', '.join(engines[:-1])} and {engines[-1]}."
    return QmlError("type", f"there is no engine {engine!r}", hint=hint)


def no_circuit(engine: str) -> QmlError:
    message = f"the engine {engine} runs a circuit, and this state does not come from one"
    return QmlError("type", message, hint=USE_AUTO)


def beyond_stim(name: str) -> QmlError:
    note = "It runs Clifford gates, coins, measurements and Pauli corrections."
    return QmlError("limit", f"Stim cannot run {name}", notes=[note], hint=USE_AUTO)


def aer_failed(method: str, reason: str) -> QmlError:
    return QmlError(
        "limit",
        f"Aer's method {method} could not run this circuit",
        notes=[reason],
        hint="Try fewer qubits, more memory with :set memory, or :set engine numpy.",
    )


def only_with(method: str, extra: str, may_use_extras: bool) -> str:
    """The hint for a circuit that one extra could run."""
    if not may_use_extras:
        return f"{method} can run this. {USE_AUTO}"
    return (
        f"{method} can run this, and needs the extra [{extra}]. "
        f'Install it from the folder of qmlrepl\'s source: pip install ".[{extra}]"'
    )
