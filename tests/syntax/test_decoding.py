import os

import pytest

from qmlrepl import QmlError, limits
from qmlrepl.syntax.decoding import read_source

TEXT = "-- Größe – “quoted”\nF x’ = if° x’ then qfalse\n\telse –1 × qtrue\n"


def read(directory, data):
    (directory / "a.qml").write_bytes(data)
    return read_source(directory / "a.qml").text


def refusal(path):
    with pytest.raises(QmlError) as caught:
        read_source(path)
    return caught.value


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"],
)
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    assert read(tmp_path, TEXT.replace("\n", line_end).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"", ""),
        (b"\xef\xbb\xbf", ""),
        (b"\xff\xfe", ""),
        (b"\xfe\xff" + "量".encode("utf-16-be"), "量"),
        (b"a\r\nb\nc\r\x1a", "a\nb\nc\n"),
        ("if° ⊗ ".encode() + "if°".encode("cp1252"), "if° ⊗ if°"),
    ],
)
def test_edge_cases(tmp_path, data, text):
    assert read(tmp_path, data) == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (bytes(range(256)), "binary file, not text"),
        (b"\0" * 64, "binary file, not text"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "binary file, not text"),
        (b"%PDF-1.7\n", "PDF"),
        (b"{\\rtf1 F = qtrue}", "rich text"),
        (b"PK\x03\x04", "ZIP"),
        (b"F = qtrue\r\nG = qfalse\r\n-- c\0\r\n", "line 3 has a NUL"),
        (b"F = qtrue\n-- \x81\n", "line 2 is neither"),
        ("a\nb".encode("utf-16") + b"c", "marked as UTF-16-LE, but line 2"),
    ],
)
def test_what_is_no_text(tmp_path, data, cause):
    (tmp_path / "a.qml").write_bytes(data)
    error = refusal(tmp_path / "a.qml")
    assert error.kind == "file"
    assert cause in error.message


def test_what_is_no_file(tmp_path):
    assert "it is a directory" in refusal(tmp_path).message
    assert "no such file" in refusal(tmp_path / "missing").message
    assert refusal("a\0b").kind == "file"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="the system has no named pipes")
def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert "it is a pipe" in refusal(tmp_path / "pipe").message


@pytest.mark.parametrize(("size", "unit"), [(11, "characters"), (1000, "bytes")])
def test_the_length_has_a_limit(tmp_path, monkeypatch, size, unit):
    monkeypatch.setattr(limits, "SOURCE_CHARACTERS", 10)
    assert read(tmp_path, ("⊗" * 10).encode("utf-32")) == "⊗" * 10
    (tmp_path / "a.qml").write_bytes(b"a" * size)
    error = refusal(tmp_path / "a.qml")
    assert error.kind == "limit"
    assert f"{size:,} {unit}" in error.message
