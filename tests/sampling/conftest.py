import pytest

from qmlrepl import QmlError


@pytest.fixture
def no_exact_state(monkeypatch):
    """Sampling goes on as it would for a state that is too large."""

    def refuse(*_):
        raise QmlError("limit", "too large")

    monkeypatch.setattr("qmlrepl.engine.output_state.OutputState.sample", refuse)
