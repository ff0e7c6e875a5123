"""What every highlighter must make of the language, as text in which a mark follows each piece."""

import re

from pygments import token

from qmlrepl.shell.highlighting import QmlLexer

# Keyword, Type, Constant, Digits, Built-in, Function, Name, Operator, Punctuation, Remark, String.
MARKED = """\
-- A comment with {- in it«R»
import«K» noise«N»
import«K» "lib/--a.qml"«S» -- c«R»
import«N» for«N» =«O» let«K» for«N» =«O» for«N» k«N» in«K» for«N»
V«F» :«O» [«P»Int«T»]«P» ->«O» Bool«T»
L«F» =«O» let«K» for«K» k«N» in«K» [«P»0«D»..«O»5«D»]«P»:«O» x«N»!«O»k«N» =«O» a«N» &&«O» b«N»
        for«K» («P»j«N»,«P» k«N»)«P» in«K» p«N» ++«O» q«N»:«O» m«N» =«O» measure«B» x«N»
    in«K» sum«B» [«P»ket«B»{«P»2«D»}«P» k«N» |«O» k«N» <-«O» ks«N»,«P» true«B» ||«O» log2«B»]«P»
Flip«F» ,«P» U₀₁'«F» ∈«O» Q₂«T» ⊸«O» Q2«T» -o«O» qb«T» ->«O» Q1«T» →«O» Q₁«T» ⊗«O» Q2«T»^«O»n«N»
Ψ«F» x′«N» y’«N» größe«N» 量子«N» =«O» let«K» z«N» =«O» qtrue«C»;«P» in«K» qfalse«C» ^[«P»z«N»]«P»
if«K» ifo«K» if°«K»x«N» if˚«K» ifº«K»x«N» if∘«K» if◦«K» if ◦«K» then«K» else«K»
iffy«N» let'«N» in_«N» else₁«N» qtrue′«N» Q22«F» pie«N» x2«N» thin«N» n«N»-«O»offset«N»
Old«F» («P»b«N»,«P»qb«T»*«O»qb«T»)«P» |-«O» b«N» [«P»c«N»]«P» ::«O» qb«T»;«P» ⊢«O» \\«O»
|0>«C» |1⟩«C» |+>«C» |->«C» |−⟩«C» |011>«C» |-«O»|->«C»
2«D»×«O»0.6«D» −«O» .5«D» –«O» 1e-3«D» :+«O» 1.«D» ==«O» /=«O» <=«O» >=«O» <«O» >«O»
i«B» pi«B» π«B» hF«B» √«B»2«D» sqrt«B» exp«B» div«B» Adjoint«B»{«P»F«F»}«P»
Phase«F»{«P»-«O»pi«B»/«O»2«D»}«P» turn′«N»{«P»-«O»1«D»}«P» x«N»
{- outer {- inner -} still qtrue -}«R» x«N» {--}«R» x«N» {-}-}«R» x«N» qtrue«C»{- c -}«R» x«N»
{- Phase{-pi/2} -}«R» x«N» {- let{- inner -} -}«R» x«N» 2«D»{- c -}«R» x«N» {- -- -}«R» x«N»
{- over
   two lines -}«R» x«N» -- to the end«R»
"""
_PIECES = re.findall(r"([^«]*)«(.)»", MARKED)
TEXT = "".join(text for text, _ in _PIECES) + "\n"

_PYGMENTS_MARKS = {
    token.Keyword: "K",
    token.Keyword.Type: "T",
    token.Keyword.Constant: "C",
    token.Number: "D",
    token.Name.Builtin: "B",
    token.Name.Function: "F",
    token.Name: "N",
    token.String: "S",
    token.Operator: "O",
    token.Punctuation: "P",
    token.Comment.Single: "R",
    token.Comment.Multiline: "R",
}


def by_character(pieces):
    """Each visible character with its mark, since highlighters differ in where they cut."""
    return [(each, mark) for text, mark in pieces for each in text if not each.isspace()]


def by_pygments(text):
    tokens = QmlLexer().get_tokens(text)
    return by_character((piece, _PYGMENTS_MARKS.get(kind)) for kind, piece in tokens)


EXPECTED = by_character(_PIECES)
