"""Reads a file, and the files that it imports. A fault is kept at its import line, not raised."""

import os
from collections.abc import Iterable

from qmlrepl import limits
from qmlrepl.errors import QmlError
from qmlrepl.files import Found, find_import, is_qasm, short_path, stamp_of
from qmlrepl.resolve import scope_errors
from qmlrepl.source import FileSource
from qmlrepl.syntax import tree
from qmlrepl.syntax.decoding import read_source
from qmlrepl.syntax.parser import parse_module


def read_module(file: Found, name: str | None = None) -> tree.Module:
    """A file of QML or OpenQASM, with its imports read. Messages call it `name`."""
    return _Reader().read(file, name)


def with_imports(module: tree.Module, folder: str = "") -> tree.Module:
    """A module that is no file, with its imports read from a folder or the current directory."""
    return _Reader().complete(module, folder)


def read_again(lines: Iterable[tree.Import]) -> tuple[tree.Import, ...]:
    """Imports with their files read afresh, from where they were found before."""
    reader = _Reader()
    places = [(line, *os.path.split(source_of(line).path)) for line in lines]
    return tuple(reader.follow(line._replace(path=name), folder) for line, folder, name in places)


def source_of(line: tree.Import) -> FileSource:
    """The file of an import that has been read."""
    assert line.module
    assert isinstance(line.module.source, FileSource)
    return line.module.source


def imported_files(lines: Iterable[tree.Import]) -> list[FileSource]:
    """The files that some imports lead to, directly or not, each once."""
    found: dict[str, FileSource] = {}
    pending = list(lines)
    for line in pending:
        if line.module and (source := source_of(line)).path not in found:
            found[source.path] = source
            pending += line.module.imports
    return list(found.values())


class _Reader:
    def __init__(self) -> None:
        self._done: dict[str, tree.Module] = {}
        self._chain: dict[str, str] = {}
        """The files that are being read, outermost first: their real paths and their names."""

    def read(self, file: Found, name: str | None = None) -> tree.Module:
        path, real_path = os.path.abspath(file.path), os.path.realpath(file.path)
        if real_path not in self._done:
            stamp = stamp_of(path)
            source = read_source(name or short_path(path))
            if is_qasm(path):
                from qmlrepl.importing.qasm import qasm_as_qml  # Kept out of start-up.

                source = qasm_as_qml(source)
            name = name or (os.path.basename(path) if file.is_sample else source.name)
            module = parse_module(FileSource(name, source.text, path, stamp, file.is_sample))
            self._chain[real_path] = name
            self._done[real_path] = self.complete(module, os.path.dirname(path))
            del self._chain[real_path]
        return self._done[real_path]

    def complete(self, module: tree.Module, folder: str) -> tree.Module:
        return module._replace(imports=tuple(self.follow(line, folder) for line in module.imports))

    def follow(self, line: tree.Import, folder: str) -> tree.Import:
        try:
            file = find_import(line.path, folder)
            if (real_path := os.path.realpath(file.path)) in self._chain:
                names = list(self._chain.values())[list(self._chain).index(real_path) :]
                raise scope_errors.import_cycle(names)
            if len(self._chain) > limits.IMPORT_DEPTH:
                raise scope_errors.imports_too_deep()
            return line._replace(module=self.read(file), error=None)
        except QmlError as error:
            return line._replace(module=None, error=scope_errors.at_import(error, line))
