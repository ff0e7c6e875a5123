"""Source files, and whether they are still what was read."""

import os
from typing import NamedTuple

from qmlrepl.files import find_source
from qmlrepl.source import Source
from qmlrepl.syntax import tree
from qmlrepl.syntax.decoding import read_source
from qmlrepl.syntax.parser import parse_module


class Target(NamedTuple):
    """A file to be loaded. Its path is absolute."""

    path: str
    is_sample: bool

    @property
    def name(self) -> str:
        return os.path.basename(self.path) if self.is_sample else _short_path(self.path)


class SourceFile(NamedTuple):
    """A file as it was when it was read."""

    target: Target
    stamp: tuple[int, int] | None
    module: tree.Module

    @property
    def path(self) -> str:
        return self.target.path

    @property
    def name(self) -> str:
        return self.target.name

    @property
    def has_changed(self) -> bool:
        return stamp_of(self.path) != self.stamp


def find_target(name: str) -> Target:
    """The file of that name, or else the sample."""
    found = find_source(name)
    return Target(os.path.abspath(found.path), found.is_sample)


def read_target(target: Target) -> SourceFile:
    stamp = stamp_of(target.path)
    text = read_source(_short_path(target.path)).text
    return SourceFile(target, stamp, parse_module(Source(target.name, text)))


def stamp_of(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def is_same_file(first: str, second: str) -> bool:
    try:
        return os.path.samefile(first, second)
    except (OSError, ValueError):
        return first == second


def _short_path(path: str) -> str:
    """An absolute path, relative to the current directory if it lies there."""
    try:
        return path.removeprefix(os.path.join(os.getcwd(), "")) or path
    except OSError:
        return path
