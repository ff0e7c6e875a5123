"""Text and numbers in LaTeX that needs no package beyond amsmath and amssymb."""

import re
import unicodedata

from qmlrepl import tolerances
from qmlrepl.render.number_text import Exact, exact_form, format_amplitude
from qmlrepl.render.safe_text import code_point


def _commands(table: str, form: str) -> dict[str, str]:
    """A table from words that are each a sign and then its command's name."""
    return {word[0]: form % word[1:] for word in table.split()}


_MATHS = {
    **_commands(
        "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa "
        "λlambda μmu νnu ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega "
        "ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega",
        r"\%s",
    ),
    # TeX has no command for a Greek letter that looks like a Latin one.
    **_commands("ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX οo", r"\mathrm{%s}"),
    **{chr(ord("₀") + digit): f"{{}}_{digit}" for digit in range(10)},
    **dict.fromkeys("'′’", "{}'"),
    **dict.fromkeys("°˚º∘◦", r"{}^\circ"),
    **dict.fromkeys("-−–", "{-}"),
    **{sign: f"{{{sign}}}" for sign in "<>|*"},
    "\\": r"\backslash",
    "{": r"\{",
    "}": r"\}",
    "~": r"{\sim}",
    "⊗": r"{\otimes}",
    "⊸": r"{\multimap}",
    "×": r"{\times}",
    "→": r"{\to}",
    "∈": r"{\in}",
    "⊢": r"{\vdash}",
    "√": r"\surd",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "…": r"\ldots",
    "†": r"{}^\dagger",
    "⊕": r"{\oplus}",
    "↦": r"{\mapsto}",
    "←": r"{\leftarrow}",
}
_TEXT = {
    **{sign: f"\\{sign}" for sign in "#$%&_"},
    "^": r"\^{}",
    "`": r"\`{}",
    '"': r"\texttt{\char34}",
    **_commands("ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi", r"\%s{}"),
}
_ACCENTS = _commands(
    "\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. "
    '\u0308" \u030ar \u030bH \u030cv \u0327c',
    r"\%s",
)


def latex_text(text: str) -> str:
    """Any line as LaTeX text. A sign that pdflatex has no font for is given by its code point."""
    return "".join(map(_sign, unicodedata.normalize("NFC", text)))


def latex_type(text: str) -> str:
    """A type for maths mode."""
    text = re.sub(r"\^(\d+)", r"^{\1}", text.replace("Q", r"\mathcal{Q}_"))
    return text.replace("⊗", r"\otimes").replace("⊸", r"\multimap")


def latex_numbers(text: str) -> str:
    """Decimals and multiples of π, as `render.numbers` writes them, for maths mode."""
    text = re.sub(r"e([-+]\d+)", lambda match: rf"\cdot 10^{{{int(match[1])}}}", text)
    return text.replace("−", "-").replace("π", r"\pi")


def latex_amplitude(z: complex) -> str:
    """A complex number for maths mode, exactly where it has a short form."""
    form = exact_form(z) if abs(z) >= tolerances.FEW_GATES else None
    return _exact(form) if form else latex_numbers(format_amplitude(z))


def latex_matrix(rows: list[list[str]]) -> str:
    body = r" \\[3pt] ".join(" & ".join(row) for row in rows)
    return rf"\left(\begin{{array}}{{{'c' * len(rows[0])}}} {body} \end{{array}}\right)"


def _sign(sign: str) -> str:
    if sign in _MATHS:
        return f"${_MATHS[sign]}$"
    if sign in _TEXT:
        return _TEXT[sign]
    if sign.isascii():
        return sign
    letter, *accents = list(unicodedata.normalize("NFKD", sign))
    if letter == sign or not all(accent in _ACCENTS for accent in accents):
        return rf"\texttt{{{code_point(sign)}}}"
    if letter in _MATHS and accents == ["\u0301"]:
        return rf"$\acute{{{_MATHS[letter]}}}$"
    text = _sign(letter)
    for accent in accents:
        text = f"{_ACCENTS[accent]}{{{text}}}"
    return text


def _exact(form: Exact) -> str:
    above = rf"\sqrt{{{form.numerator}}}" if form.root_above else str(form.numerator)
    below = rf"\sqrt{{{form.denominator}}}" if form.root_below else str(form.denominator)
    turns, parts = form.phase
    sign = "-" if form.phase in ((1, 1), (-1, 2)) else ""
    unit = "i" if parts == 2 else ""
    if parts > 2:
        factor = {1: "", -1: "-"}.get(turns, str(turns))
        unit = rf"e^{{{factor}i\pi/{parts}}}"
    above = unit if unit and above == "1" else above + unit
    return sign + (above if below == "1" else rf"\frac{{{above}}}{{{below}}}")
