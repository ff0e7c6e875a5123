"""The Vim and VS Code files in grammar/."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from qmlrepl.core.builtins import BUILT_INS
from qmlrepl.syntax.lexer import SPELLINGS
from qmlrepl.syntax.tokens import KEYWORDS, QUANTUM_IFS, TYPE_NAMES, VALUE_TYPES, normal_name
from tests.syntax import colours

ROOT = Path(__file__).parents[2]
VIM, VSCODE = ROOT / "grammar" / "vim", ROOT / "grammar" / "vscode"
PROGRAMS = [ROOT / "qmlrepl" / "prelude.qml", *sorted((ROOT / "samples").glob("*.qml"))]
RULES = json.loads((VSCODE / "quantum-qml.tmLanguage.json").read_bytes())["repository"]

CONSTANTS = {"qfalse", "qtrue"}
WORDS = {
    "keyword": KEYWORDS - CONSTANTS - {"if°"},
    "constant": CONSTANTS,
    "type": {*TYPE_NAMES, "Q₁", "Q₂"},
    "value_type": VALUE_TYPES,
    "builtin": set(BUILT_INS),
}
SIGNS = [each for kind, group in SPELLINGS.items() for each in group if kind != "STRAY"]
VIM_MARKS = {
    **dict.fromkeys(("Comment", "BlockComment"), "R"),
    **dict.fromkeys(("Delimiter", "Brace"), "P"),
    "Number": "D",
    "String": "S",
    **{
        group: group[0]
        for group in ("Keyword", "Type", "Constant", "Builtin", "Function", "Name", "Operator")
    },
}
needs_vim = pytest.mark.skipif(not shutil.which("vim"), reason="Vim is not installed")


def textmate_words(rule):
    return set(re.search(r"\(\?:([\w|₁₂]+)\)", RULES[rule]["match"])[1].split("|"))


@pytest.mark.parametrize("kind", WORDS)
def test_both_editors_list_the_words_of_the_lexer(kind):
    script = (VIM / "syntax" / "quantumqml.vim").read_text(encoding="utf-8")
    script = re.sub(r"'\n +\\ \. '", "", script)
    assert set(re.search(rf"let s:{kind}s = '(.*)'", script)[1].split()) == WORDS[kind]
    assert textmate_words(kind) == WORDS[kind]


def test_textmate_knows_the_reserved_words_inside_comments_too():
    words = {normal_name(word) for word in textmate_words("reserved-in-comment")}
    assert words == {*KEYWORDS, *TYPE_NAMES} - {"if°"}


def test_textmate_knows_every_spelling():
    rules = "|".join(RULES[rule]["match"] for rule in ("punctuation", "operator", "quantum-if"))
    spellings = [*SIGNS, *QUANTUM_IFS]
    assert [each for each in spellings if not re.fullmatch(rules, each)] == ["ifo"]


def test_the_extension_is_whole_and_leaves_qt_its_files():
    contributes = json.loads((VSCODE / "package.json").read_bytes())["contributes"]
    (language,), (declared,) = contributes["languages"], contributes["grammars"]
    text = (VSCODE / declared["path"]).read_text(encoding="utf-8")
    assert declared["scopeName"] == json.loads(text)["scopeName"]
    assert declared["language"] == language["id"] != "qml"
    assert "extensions" not in language
    assert set(re.findall(r'"include": "#(.*?)"', text)) == set(RULES)
    configuration = json.loads((VSCODE / language["configuration"]).read_bytes())
    assert configuration["comments"]["lineComment"] == "--"


def run_vim(directory, *commands):
    """What the commands leave in `g:found`. Vim's exit status tells of any error in a script."""
    script = [
        f"let &runtimepath = {json.dumps(str(VIM))} . ',' . $VIMRUNTIME",
        "filetype plugin on",
        "syntax on",
        *commands,
        "call writefile([json_encode(g:found)], 'found.json')",
        "qall!",
    ]
    (directory / "script.vim").write_text("\n".join(script) + "\n", encoding="utf-8")
    options = ["-N", "-u", "NONE", "-i", "NONE", "-n", "-es", "--cmd", "set encoding=utf-8"]
    subprocess.run(
        ["vim", *options, "-S", "script.vim"],
        cwd=directory,
        stdin=subprocess.DEVNULL,
        check=True,
        timeout=60,
    )
    return json.loads((directory / "found.json").read_bytes())


def by_vim(directory, text):
    (directory / "program.qml").write_text(text, encoding="utf-8")
    found = run_vim(
        directory,
        "edit program.qml",
        "let g:found = []",
        "for row in range(1, line('$'))",
        "  let column = 1",
        "  for each in split(getline(row), '\\zs')",
        "    call add(g:found, [each, synIDattr(synID(row, column, 1), 'name')])",
        "    let column += len(each)",
        "  endfor",
        "endfor",
    )
    marks = ((each, VIM_MARKS.get(group.removeprefix("quantumqml"))) for each, group in found)
    return colours.by_character(marks)


@needs_vim
def test_vim_colours_every_construct(tmp_path):
    assert by_vim(tmp_path, colours.TEXT) == colours.EXPECTED


@needs_vim
def test_vim_agrees_with_the_lexer_on_real_programs_and_every_spelling(tmp_path):
    texts = [path.read_text(encoding="utf-8") for path in PROGRAMS if path.stem < "d"]
    texts += [each if each != "|" else "[a | b]" for each in (*SIGNS, *QUANTUM_IFS)]
    text = "\n".join(texts) + "\n"
    assert by_vim(tmp_path, text) == colours.by_pygments(text)


@needs_vim
def test_vim_tells_our_files_from_those_of_qt(tmp_path):
    ours = [
        *(path.read_text(encoding="utf-8") for path in PROGRAMS),
        *("\n  {- c -}", "Flip x = x", "Each{n, F} : Q2^n", "A, B ∈ Q₂", "A ⊢ qtrue", "A (x,qb)"),
        *("import noise", 'import "lib/a.qasm" -- c'),
    ]
    theirs = [
        *("import QtQuick 2.0", 'import "qrc:/a"', "pragma ComponentBehavior: Bound", ""),
        *("// Licence: MIT", "/* a = b */", "Item { width: 3 }", "Item{ id: a", "Item {"),
        "Item { Text { a: 1 } b: 2 }",
    ]
    commands = ["let g:found = []"]
    for number, text in enumerate([*ours, *theirs]):
        (tmp_path / f"{number}.qml").write_text(text, encoding="utf-8")
        commands += [f"edit {number}.qml", "call add(g:found, &filetype == 'quantumqml')"]
    commands += ["let g:quantumqml_new_files = 1", "edit new.qml"]
    *found, comment = run_vim(tmp_path, *commands, "call add(g:found, &commentstring)")
    assert found == [True] * len(ours) + [False] * len(theirs)
    assert comment == "-- %s"
