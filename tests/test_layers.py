"""Imports run one way, as the table in docs/architecture.md says."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "qmlrepl"
ROW = re.compile(r"^\| `(\w+)/` \|[^|]*\|([^|]*)\|$", re.MULTILINE)


def documented():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    table = page[page.index("## Packages") : page.index("## Parser")]
    return {package: set(re.findall(r"\w+", used)) for package, used in ROW.findall(table)}


def packages_imported(path):
    names = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, path
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
    inside = {name.split(".")[1] for name in names if name.startswith("qmlrepl.")}
    return {name for name in inside if (PACKAGE / name / "__init__.py").exists()}


def actual():
    folders = [path.parent for path in PACKAGE.glob("*/__init__.py")]
    return {
        folder.name: set().union(*map(packages_imported, folder.rglob("*.py"))) - {folder.name}
        for folder in folders
    }


def test_the_table_lists_each_package_with_its_imports():
    found, table = actual(), documented()
    everything = set(found) - {"api", "shell"}
    for package in ("api", "shell"):
        assert found.pop(package) <= everything | ({"api"} if package == "shell" else set())
        del table[package]
    assert found == table


def test_a_package_imports_only_those_above_it_in_the_table():
    table = documented()
    for at, (package, used) in enumerate(table.items()):
        if package not in ("api", "shell"):
            assert used <= set(list(table)[:at]), package


def test_the_direct_semantics_shares_only_the_core_with_the_circuits():
    assert actual()["semantics"] == {"core"}


def test_the_modules_at_the_top_import_no_package():
    for path in PACKAGE.glob("[!_]*.py"):
        assert not packages_imported(path), path
