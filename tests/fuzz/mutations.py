"""Random changes to a text. Most keep its syntax, so that they reach the checker."""

import re

from qmlrepl.core.builtins import BUILT_INS
from qmlrepl.syntax.lexer import SPELLINGS
from qmlrepl.syntax.tokens import KEYWORDS, QUANTUM_IFS

_TOKEN = re.compile(r"\|[01+-]+>|\d+\.?\d*|[^\W\d][\w']*|-[o>]|\|-|[:=]{2}|\S")
_NAME = re.compile(r"\b(?!(?:let|for|in|ifo?|then|else|qb|Q[12]|o)\b)[^\W\d][\w']*")
_ATOM = re.compile(rf"{_NAME.pattern}(?![\w{{])|\|[01+-]+>|\([^()]*\)|\b\d+\.?\d*")

_WORDS = [
    *sorted(KEYWORDS),
    *QUANTUM_IFS,
    *(spelling for group in SPELLINGS.values() for spelling in group),
    *["{-", "-}", "--", "-o", "Q1", "Q2", "qb", "\n", "\n  ", "\t", ":{", ":}", "where", "import"],
    *["for", "..", "<-", "Int", "Num", "Bool", "[Int]", '"a.qml"', "measure", "for k in [0 .. 2]:"],
]
_CHARACTERS = "\0\a\b\t\n\r\x1a\x1b\x7f\x85\x9b\xa0\u0301\u200b\u200d\u2028\u202e\ufeff\ud800\udc80"
_CHARACTERS += "\"'“”`~$%\\|_.²½٣₀ªºλπ√量😀"
_NUMBERS = [
    *["0", "1", "2", "3", "13", "64", "(-1)", "0.5", "2.0", "1e308", "1e-320", "(1/3)", "(1/0)"],
    *["9" * 30, "9" * 4400, "(2^16000)", "(1/2^16000)", "(10^10^10)", "(0^-1)", "(0^i)", "i"],
    *["(1e308 :+ 1e308)", "(exp 710)", "(sqrt (-1))", "(acos 2)", "(mod 1 0)", "(div i 2)", "pi"],
]
_ATOMS = [
    *["()", "qtrue", "|+>", "|011>", "Had", "Meas", "Epr", "Adjoint", "sqrt", "Qft{2}"],
    *["(\\x -> x)", "Q1", "(Q2^0)"],
    *["[]", "[1, 2]", "[[0, 1], [1, 0]]", "[1 .. 10^12]", "(0, [true])", "true", "ket", "sum"],
    *["(ket{2} 3)", "Prepare{[1, i]}", "Matrix{[[0, 1], [1, 0]]}", "measure", "Matrix", "length"],
]
_SURROUNDINGS = [
    *["(@, @)", "(@, ())", "(-@)", "(@ + @)", "(@ * @)", "(@ / @)", "(@ ^ @)", "(@ == @)", "(@ @)"],
    *["(0 * @ + @)", "(@ [@])", "(Had @)", "(Meas @)", "(let x = @ in @)", "(let (x, y) = @ in x)"],
    *["(if @ then @ else @)", "(ifo @ then (qtrue, @) else (qfalse, @))", "(ifo @ then @ else @)"],
    *["(if @ < 1 then @ else @)", "Adjoint{@}", "Map{@, @}", "(Phase{@} @)", "(\\x -> @)"],
    *["(@ : Q2^@)", "(exp @)", "(mod @ @)"],
    *["@!@", "@!0", "[@]", "[@ .. @]", "(@ ++ @)", "[@ | k <- @, @]", "(@ && @)", "(@ || @)"],
    *[
        "(@ /= @)",
        "(ket{@} @)",
        "(ket{2} @)",
        "(measure @)",
        "(sum [@ | k <- [0, 1]])",
        "Matrix{@}",
    ],
    *[
        "Prepare{@}",
        "(let for k in @: x = @ in x)",
        "(let m = measure @ in @)",
        "(exp (i * @) * @)",
    ],
    *["(let (x, qfalse) = @ in x)", "(let x = @; x!0 = @ in x)", "(ifo @ > 0 then -@ else @)"],
]
_SIGNS = [
    ["+", "-", "*", "/", "^"],
    ["==", "/=", "<", ">=", "&&", "||", "++"],
    ["if", "ifo"],
    ["Q1", "Q2", "qb", "Int", "Num", "Bool"],
]


def mutate(random, text, donors):
    """The text after a few changes; `donors` are texts that pieces may be taken from."""
    for _ in range(random.choice([1, 1, 1, 2, 2, 3, 6])):
        text = random.choice(_MUTATIONS)(random, text, random.choice(donors))
    return text


def mutate_bytes(random, text):
    encoding = random.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
    data = bytearray(text.replace("ifo", "if°").encode(encoding, "replace"))
    for _ in range(random.randrange(4)):
        start = random.randint(0, len(data))
        data[start : start + random.randrange(3)] = random.randbytes(random.randrange(3))
    return bytes(data)


def _pick(random, pattern, text):
    return random.choice([found.span() for found in pattern.finditer(text)] or [(0, 0)])


def _piece(random, pattern, text):
    return text[slice(*_pick(random, pattern, text))]


def _replace(random, pattern, text, change):
    start, end = _pick(random, pattern, text)
    return text[:start] + change(text[start:end]) + text[end:]


def _other_name(random, text, donor):
    return _replace(random, _NAME, text, lambda _: _piece(random, _NAME, text))


def _other_number(random, text, donor):
    return _replace(random, re.compile(r"\b\d+\.?\d*|hF"), text, lambda _: random.choice(_NUMBERS))


def _other_atom(random, text, donor):
    atoms = [_piece(random, _ATOM, text), _piece(random, _ATOM, donor), random.choice(_ATOMS)]
    return _replace(random, _ATOM, text, lambda _: random.choice(atoms))


def _call_built_in(random, text, donor):
    def call(atom):
        name = random.choice(sorted(BUILT_INS))
        others = [atom, atom, _piece(random, _ATOM, text), random.choice(_NUMBERS)]
        return f"({' '.join([name, *random.choices(others, k=BUILT_INS[name].arity)])})"

    return _replace(random, _ATOM, text, call)


def _other_sign(random, text, donor):
    signs = random.choice(_SIGNS)
    pattern = re.compile(rf"(?<= )(?:{'|'.join(map(re.escape, signs))})(?=\s)")
    return _replace(random, pattern, text, lambda _: random.choice(signs))


def _surround(random, text, donor):
    def fill(atom):
        others = [atom, atom, _piece(random, _ATOM, text), random.choice(_NUMBERS)]
        return re.sub("@", lambda _: random.choice(others), random.choice(_SURROUNDINGS))

    return _replace(random, _ATOM, text, fill)


def _move_line(random, text, donor):
    lines = text.split("\n")
    line = random.choice(random.choice([lines, donor.split("\n")]))
    index = random.randrange(len(lines))
    indented = " " * random.randrange(9) + lines[index].lstrip()
    lines[index : index + 1] = random.choice([[], [line], [line, lines[index]], [indented]])
    return "\n".join(lines)


def _change_token(random, text, donor):
    word = random.choice(_WORDS)
    return _replace(random, _TOKEN, text, lambda old: random.choice(["", word, f"{word} {old}"]))


def _change_characters(random, text, donor):
    start = random.randint(0, len(text))
    inserted = random.choice(["", random.choice(_CHARACTERS), random.choice(_WORDS)])
    return text[:start] + inserted + text[start + random.choice([0, 0, 1, 5, len(text)]) :]


def _repeat(random, text, donor):
    start = _pick(random, _TOKEN, text)[0]
    piece = text[start : start + random.randint(1, 12)]
    return text[:start] + piece * random.choice([2, 3, 30, 1200]) + text[start:]


_MUTATIONS = [
    *[_other_name, _other_number, _other_atom, _other_sign, _surround, _call_built_in] * 2,
    *[_move_line, _change_token, _change_token, _change_characters, _change_characters, _repeat],
]
