import pytest

from tests.shell.driver import Shell


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """A session in an empty directory, which is also the home."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("COLUMNS", "VISUAL", "EDITOR"):
        monkeypatch.delenv(name, raising=False)
    return Shell()
