"""How results are to look."""

from math import log2
from typing import Literal, NamedTuple

from qmlrepl.render.number_text import DEFAULT_DIGITS, format_amplitude
from qmlrepl.render.safe_text import printable, to_ascii

Colours = Literal["dark", "light", "none"]
Display = Literal["auto", "kets", "matrix"]
Role = Literal["error", "warning", "help", "name", "type", "ket", "bar", "faint", "strong"]

# For each role, the codes on a dark and on a light background.
_CODES: dict[Role, tuple[str, str]] = {
    "error": ("1;91", "1;31"),
    "warning": ("1;93", "1;35"),
    "help": ("1;96", "1;34"),
    "name": ("1", "1"),
    "type": ("92", "32"),
    "ket": ("96", "34"),
    "bar": ("94", "34"),
    "faint": ("2", "2"),
    "strong": ("1", "1"),
}


class Style(NamedTuple):
    digits: int = DEFAULT_DIGITS
    ascii: bool = False
    colours: Colours = "none"
    display: Display = "auto"
    width: int = 100
    entries: int = 64
    """Longer lists are cut off, with a count of the rest."""

    def text(self, text: str) -> str:
        """One line of any text, as it will be shown. Measure widths on this."""
        return to_ascii(printable(text)) if self.ascii else printable(text)

    def paint(self, role: Role, text: str) -> str:
        """One line of any text, in the colour of its role."""
        text = self.text(text)
        if self.colours == "none" or not text:
            return text
        return f"\x1b[{_CODES[role][self.colours == 'light']}m{text}\x1b[0m"

    def amplitude(self, z: complex) -> str:
        return format_amplitude(z, digits=self.digits, ascii=self.ascii)

    def rest(self, number: int, one: str, several: str) -> list[str]:
        """The line that counts what a list has left out, if it has."""
        if number <= 0:
            return []
        amount = f"{number:,}" if number < 10**15 else f"about 2^{round(log2(number))}"
        return [self.paint("faint", f"… and {amount} more {one if number == 1 else several}")]
