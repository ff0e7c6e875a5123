import errno
import os
import stat
from pathlib import Path

import pytest

from qmlrepl import QmlError
from qmlrepl.files import find_source, samples, write_whole

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))


def refusal(action, *arguments):
    with pytest.raises(QmlError) as caught:
        action(*arguments)
    assert caught.value.kind == "file"
    return str(caught.value)


@pytest.mark.parametrize(
    "name", ["a b.qml", "a b", '"a b.qml"', "“a b”", "‘a b’", "~/a b", " a b "]
)
def test_names_as_people_write_them(name):
    Path("a b.qml").touch()
    path, is_sample = find_source(name)
    assert path.samefile("a b.qml")
    assert not is_sample


def test_a_sample_is_found_only_where_the_user_has_no_such_file():
    Path("teleport").mkdir()
    assert find_source("teleport").is_sample
    assert "no such file" in refusal(find_source, "./teleport.qml")
    Path("teleport.qml").touch()
    assert find_source("teleport") == (Path("teleport.qml"), False)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("", "empty"),
        ("nothing", "no such file"),
        ("teleprot", "Did you mean teleport.qml?"),
        ("folder", os.path.join("folder", "mine.qml")),
        ("folder/mien", os.path.join("folder", "mine.qml")),
        ("a" * 5000, "cannot read"),
        ("a\0b", "null"),
        ("~\0", "null"),
        ("~\ud800", "cannot read"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_a_missing_file_is_explained(name, words):
    Path("folder").mkdir()
    Path("folder/mine.qml").touch()
    assert words in refusal(find_source, name)


def test_the_samples_are_listed_with_their_first_lines():
    listed = {sample.name: sample.summary for sample in samples()}
    assert set(listed) == {path.name for path in Path(__file__).parents[1].glob("samples/*.qml")}
    assert listed["teleport.qml"].startswith("Teleportation")


@pytest.mark.parametrize(("data", "content"), [("°\n", b"\xc2\xb0\n"), (b"\0\xff", b"\0\xff")])
def test_a_file_is_replaced_whole(data, content):
    write_whole("out", "longer than what replaces it")
    write_whole("out", data)
    assert (os.listdir(), Path("out").read_bytes()) == (["out"], content)


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(errno.ENOSPC, "No space"), QmlError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_no_draft(monkeypatch, step, fault, raised):
    def fail(*_):
        raise fault

    Path("out").write_text("old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(raised):
        write_whole("out", "new")
    assert (os.listdir(), Path("out").read_text()) == (["out"], "old")


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("missing/out", "", "directory does not exist"),
        (".", "", "it is a directory"),
        ("out/", "", "not the name of a file"),
        ("a\0b", "", "null"),
        ("out", "\ud800", "surrogates"),
    ],
    ids=ascii,
)
def test_what_cannot_be_written(name, data, words):
    assert words in refusal(write_whole, name, data)
    assert os.listdir() == []


def test_a_read_only_file_is_not_replaced(monkeypatch):
    Path("out").write_text("old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # No mode would stop the superuser.
    assert "read-only" in refusal(write_whole, "out", "new")
    assert Path("out").read_text() == "old"


@posix
def test_a_link_and_a_mode_are_kept():
    Path("real").touch(mode=0o600)
    Path("link").symlink_to("real")
    write_whole("link", "new")
    assert Path("link").is_symlink()
    assert (Path("real").read_text(), stat.S_IMODE(os.stat("real").st_mode)) == ("new", 0o600)


@posix
def test_a_pipe_and_a_broken_link_are_named():
    os.mkfifo("pipe")
    Path("link").symlink_to("missing")
    assert "it is a pipe" in refusal(write_whole, "pipe", "")
    assert "link to a missing file" in refusal(find_source, "link")
