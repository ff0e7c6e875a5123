"""Finding a user's files and the bundled samples, and writing files safely."""

import os
import stat
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from qmlrepl.errors import QmlError, nearest

_EXTENSION = ".qml"
_OPENING_QUOTES = "\"'“”„‘’«"
_CLOSING_QUOTES = "\"'“”‘’»"


class Found(NamedTuple):
    path: Path
    is_sample: bool


class Sample(NamedTuple):
    """`name` is the file's name, such as `teleport.qml`, and `summary` its first line."""

    name: str
    path: Path
    summary: str


def find_source(path: str | os.PathLike[str]) -> Found:
    """The file that a user means, or else the bundled sample of that name.

    The name may be in quotes, start with `~`, and lack its `.qml`.
    """
    written = os.fspath(path)
    meant = with_home(_unquoted(written))
    if not meant:
        raise QmlError("file", "the file name is empty", hint="Try teleport.qml.")
    if _is_there(written):
        return Found(Path(written), is_sample=False)
    return _find(meant, "")


def find_import(path: str, folder: str) -> Found:
    """The file that an import in `folder` means, or else the bundled sample of that name."""
    if not path:
        raise QmlError("file", "the file name is empty", hint="Try import noise.")
    if folder == os.path.abspath(_sample_directory()):
        return Found(_find(path, folder).path, is_sample=True)
    return _find(with_home(path), short_path(os.path.join(folder, "")))


def is_qasm(path: str) -> bool:
    return path.lower().endswith((".qasm", ".qasm2", ".qasm3"))


def stamp_of(path: str) -> tuple[int, int] | None:
    """What changes when a file does; None if it is gone."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def short_path(path: str) -> str:
    """An absolute path, relative to the current directory if it lies there."""
    try:
        return path.removeprefix(os.path.join(os.getcwd(), ""))
    except OSError:
        return path


def with_home(name: str) -> str:
    """The name with its `~` spelt out. One that no user can have stays, to fail as a file name."""
    try:
        return os.path.expanduser(name)
    except ValueError:
        return name


def samples() -> list[Sample]:
    """The bundled samples, by name."""
    directory = _sample_directory()
    paths = [directory / name for name in _sources_in(directory)]
    return [Sample(path.name, path, _summary(path)) for path in paths]


def write_whole(path: str | os.PathLike[str], data: str | bytes) -> None:
    """Replace a file's contents, or leave it as it was. Text is written as UTF-8.

    An existing file keeps its mode, and a symbolic link goes on pointing to it.
    """
    name = os.fspath(path)
    try:
        if not os.path.basename(name):
            raise OSError(0, "this is not the name of a file")
        content = data.encode("utf-8") if isinstance(data, str) else data
        _replace(os.path.realpath(name), content)
    except FileNotFoundError:
        raise QmlError("file", f"cannot write {name}: its directory does not exist") from None
    except (OSError, ValueError) as error:
        raise QmlError("file", f"cannot write {name}: {cause_of(error)}") from None


def require_regular(mode: int) -> None:
    """Raise an OSError unless the mode is that of an ordinary file."""
    if stat.S_ISDIR(mode):
        raise OSError(0, "it is a directory")
    if stat.S_ISFIFO(mode):
        raise OSError(0, "it is a pipe, not an ordinary file")
    if not stat.S_ISREG(mode):
        raise OSError(0, "it is a device or a socket, not an ordinary file")


def cause_of(error: OSError | ValueError) -> str:
    """The system's reason for a failure, fit to stand inside a message."""
    cause = getattr(error, "strerror", None) or str(error)
    return cause[:1].lower() + cause[1:]


def _find(name: str, folder: str) -> Found:
    meant = os.path.join(folder, name)
    for path in (meant, meant + _EXTENSION):
        if _is_there(path):
            return Found(Path(path), is_sample=False)
    ending = "" if name.endswith(_EXTENSION) else _EXTENSION
    sample, is_bare = _sample_directory() / (name + ending), not os.path.dirname(name)
    if is_bare and not os.path.isdir(meant + ending) and os.path.isfile(sample):
        return Found(sample, is_sample=True)
    raise _not_found(meant, name)


def _is_there(path: str) -> bool:
    return os.path.exists(path) and not os.path.isdir(path)


def _replace(target: str, content: bytes) -> None:
    mode = None
    with suppress(FileNotFoundError):
        mode = os.stat(target).st_mode
        require_regular(mode)
        # Renaming needs no right to the file itself, and would defeat its protection.
        if not os.access(target, os.W_OK):
            raise OSError(0, "it is read-only")
    draft = os.path.join(os.path.dirname(target), f".qmlrepl-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if mode is not None:
                os.chmod(draft, stat.S_IMODE(mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(draft)
        raise


def _unquoted(name: str) -> str:
    name = name.strip()
    if len(name) >= 2 and name[0] in _OPENING_QUOTES and name[-1] in _CLOSING_QUOTES:
        return name[1:-1]
    return name


def _not_found(name: str, written: str) -> QmlError:
    if os.path.isdir(name):
        inside = _sources_in(name)
        hint = f"Name a file in it, such as {os.path.join(name, inside[0])}." if inside else None
        return QmlError("file", f"cannot read {name}: it is a directory", hint=hint)
    try:
        os.stat(name)
    except FileNotFoundError:
        if os.path.islink(name):
            return QmlError("file", f"cannot read {name}: it is a link to a missing file")
    except (OSError, ValueError) as error:
        return QmlError("file", f"cannot read {name}: {cause_of(error)}")
    directory, base = os.path.split(name)
    candidates = _sources_in(directory or ".")
    if base == written:
        candidates += _sources_in(_sample_directory())
    # Without the extension, which all have in common and which would make any name look close.
    stems = [candidate.removesuffix(_EXTENSION) for candidate in candidates]
    close = nearest(base.removesuffix(_EXTENSION), stems)
    hint = (
        f"Did you mean {os.path.join(os.path.dirname(written), close)}{_EXTENSION}?"
        if close
        else None
    )
    return QmlError("file", f"cannot read {name}: there is no such file", hint=hint)


def _sample_directory() -> Path:
    """Inside the package once it is installed, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / "samples" if (package / "samples").is_dir() else package.parent / "samples"


def _sources_in(directory: str | Path) -> list[str]:
    with suppress(OSError):
        return sorted(name for name in os.listdir(directory) if name.endswith(_EXTENSION))
    return []


def _summary(path: Path) -> str:
    with open(path, encoding="utf-8") as file:
        return file.readline().removeprefix("--").strip()
