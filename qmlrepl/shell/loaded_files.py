"""The files that the user has asked to load."""

import os
from pathlib import Path
from typing import NamedTuple

from qmlrepl.files import Found, find_source, short_path
from qmlrepl.resolve.imports import read_module
from qmlrepl.source import FileSource
from qmlrepl.syntax import tree


class Target(NamedTuple):
    """A file to be loaded. Its path is absolute."""

    path: str
    is_sample: bool

    @property
    def name(self) -> str:
        return os.path.basename(self.path) if self.is_sample else short_path(self.path)


class SourceFile(NamedTuple):
    """A file as it was when it was read."""

    target: Target
    module: tree.Module

    @property
    def path(self) -> str:
        return self.target.path

    @property
    def name(self) -> str:
        return self.target.name

    @property
    def source(self) -> FileSource:
        assert isinstance(self.module.source, FileSource)
        return self.module.source


def find_target(name: str) -> Target:
    """The file of that name, or else the sample."""
    found = find_source(name)
    return Target(os.path.abspath(found.path), found.is_sample)


def read_target(target: Target) -> SourceFile:
    return SourceFile(target, read_module(Found(Path(target.path), target.is_sample)))


def is_same_file(first: str, second: str) -> bool:
    try:
        return os.path.samefile(first, second)
    except (OSError, ValueError):
        return first == second
