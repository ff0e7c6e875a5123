"""The package as a user gets it: from a wheel, or from a git URL."""

import configparser
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib import metadata
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGED = ["setup.cfg", "pyproject.toml", "MANIFEST.in", "README.md", "qmlrepl", "samples"]
DEPENDENCIES = ["numpy", "ply", "prompt_toolkit", "pygments", "wcwidth"]
SESSION = ":load teleport.qml\nrunI Tele\nGhz{2}\n"


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, encoding="utf-8", timeout=240, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def copy_of_project(target):
    target.mkdir()
    for name in PACKAGED:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, target / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, target)
    return target


def wheel(project):
    """Built by way of the source distribution, so that this is tried too."""
    run(sys.executable, "-m", "build", project)
    return next((project / "dist").glob("*.whl"))


def git_url(project):
    git = ["git", "-C", project, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message", "Package")
    return f"git+{project.as_uri()}"


def install(requirement, prefix):
    """A new environment with the package and its declared dependencies, and nothing else."""
    venv.create(prefix, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(prefix)}))
    # Links to the copies at hand spare a download; `pip check` shows that they are all it needs.
    for name in DEPENDENCIES:
        found = metadata.distribution(name)
        for top in {file.parts[0] for file in found.files} - {".."}:
            (packages / top).symlink_to(found.locate_file(top))
    pip = [sys.executable, "-m", "pip", "--python", prefix / "bin" / "python"]
    run(*pip, "install", "--no-deps", requirement)
    run(*pip, "check")
    return packages / "qmlrepl"


def files_in(directory):
    return {path for path in directory.rglob("*") if "__pycache__" not in path.parts}


@pytest.mark.install
@pytest.mark.parametrize("source", [wheel, git_url])
def test_installed_package_runs_in_an_empty_directory(source, tmp_path):
    prefix, empty = tmp_path / "environment", tmp_path / "empty"
    project = copy_of_project(tmp_path / "project")
    package = install(source(project), prefix)
    shutil.rmtree(project)
    empty.mkdir()
    installed = files_in(package)
    environment = {"PATH": os.defpath, "HOME": str(empty), "PYTHONIOENCODING": "utf-8"}
    python = prefix / "bin" / "python"

    for command in ([prefix / "bin" / "qmlrepl"], [python, "-OO", "-m", "qmlrepl"]):
        done = run(*command, input=SESSION, cwd=empty, env=environment)
        assert "teleport.qml: 11 definitions" in done.stdout
        assert "|1⟩ ↦ 1/2 |1⟩|00⟩" in done.stdout
        assert "1/√2 |00⟩ + 1/√2 |11⟩" in done.stdout
        assert done.stderr == ""
    tokens = run(
        *(python, "-m", "pygments", "-l", "qmlrepl", "-f", "raw"),
        input="ifo",
        cwd=empty,
        env=environment,
    )

    assert tokens.stdout.startswith("Token.Keyword\t'ifo'")
    assert files_in(empty) == set()
    assert files_in(package) == installed
    assert {path.name for path in (package / "samples").glob("*.qml")} == {
        path.name for path in (ROOT / "samples").glob("*.qml")
    }


def test_every_package_is_listed():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg", encoding="utf-8")
    directories = {path.parent.relative_to(ROOT) for path in (ROOT / "qmlrepl").rglob("*.py")}
    packages = {".".join(directory.parts) for directory in directories}
    assert set(setup["options"]["packages"].split()) == packages | {"qmlrepl.samples"}
