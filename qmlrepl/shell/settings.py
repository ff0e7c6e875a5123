"""What `:set` can change."""

import os
import re
from collections.abc import Callable
from typing import Literal, NamedTuple

from qmlrepl import resources
from qmlrepl.render.number_text import DEFAULT_DIGITS
from qmlrepl.render.style import Colours, Display, Style

_LIGHT_BACKGROUNDS = ("7", "15")


class Settings:
    def __init__(self) -> None:
        self.digits = DEFAULT_DIGITS
        self.display: Display = "auto"
        self.entries = Style().entries
        self.ascii = False
        self.colours = _default_colours()
        self.keys: Literal["emacs", "vi"] = "emacs"
        self.prompt: str | None = None
        self.editor: str | None = None
        self.seed: int | None = None
        self.semantics: Literal["circuit", "direct"] = "circuit"
        self.engine: Literal["auto", "numpy", "aer", "stim"] = "auto"
        self.precision: Literal["double", "single"] = "double"
        self.boxes = True
        self.memory: int | None = None
        self.times = False
        self.types = False


class Option(NamedTuple):
    """A setting as the user sees it. `read` raises ValueError for a value that it cannot take."""

    name: str
    attribute: str
    summary: str
    expects: str
    read: Callable[[str], object]
    choices: tuple[str, ...] = ()
    when_unset: str = ""

    @property
    def is_switch(self) -> bool:
        return self.choices == ("on", "off")

    def shown(self, settings: Settings) -> str:
        value = getattr(settings, self.attribute)
        if value is None:
            return self.when_unset
        if self.is_switch:
            return "on" if value else "off"
        return resources.format_bytes(value) if self.name == "memory" else str(value)


def _default_colours() -> Colours:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return "none"
    background = os.environ.get("COLORFGBG", "").rpartition(";")[2]
    return "light" if background in _LIGHT_BACKGROUNDS else "dark"


def _choice(name: str, summary: str, *choices: str) -> Option:
    def read(text: str) -> str:
        return choices[choices.index(text.lower())]

    return Option(name, name, summary, f"{', '.join(choices[:-1])} or {choices[-1]}", read, choices)


def _switch(name: str, attribute: str, summary: str) -> Option:
    def read(text: str) -> bool:
        return bool(("off", "on").index(text.lower()))

    return Option(name, attribute, summary, "on or off", read, ("on", "off"))


def _number(name: str, summary: str, least: int, most: int, when_unset: str = "") -> Option:
    def read(text: str) -> int:
        if not least <= int(text) <= most:
            raise ValueError(text)
        return int(text)

    expects = f"a whole number from {least} to {most:,}"
    return Option(name, name, summary, expects, read, when_unset=when_unset)


def _read_size(text: str) -> int:
    found = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) *(?:([kmgt])i?)?(?:b|bytes)?", text.lower())
    if not found or not (size := int(float(found[1]) * 1024 ** " kmgt".index(found[2] or " "))):
        raise ValueError(text)
    return size


OPTIONS = {
    option.name: option
    for option in (
        _number("digits", "significant digits of a decimal", 1, 17),
        _choice("display", "how results look", "auto", "kets", "matrix"),
        _number("entries", "entries shown before a list is cut off", 1, 1_000_000),
        _switch("ascii", "ascii", "print ASCII only"),
        _switch("boxes", "boxes", "draw arithmetic and matrices as boxes"),
        _choice("colours", "for the background", "dark", "light", "none"),
        _choice("keys", "the keys that edit a line", "emacs", "vi"),
        Option("prompt", "prompt", "the text of the prompt", "a text", str, (), "the file's name"),
        Option("editor", "editor", "the command for :edit", "a command", str, (), "$VISUAL"),
        _number("seed", "makes :sample repeatable", 0, 2**63 - 1, "none"),
        _choice("semantics", "the source of results", "circuit", "direct"),
        _choice("engine", "what runs :sample", "auto", "numpy", "aer", "stim"),
        _choice("precision", "of a state's amplitudes", "double", "single"),
        Option(
            "memory",
            "memory",
            "the most that one result may take",
            "a size such as 512M or 4G",
            _read_size,
            when_unset="half of what is free",
        ),
        _switch("+s", "times", "show how long each input takes"),
        _switch("+t", "types", "show the type of each new definition"),
    )
}

OTHER_SPELLINGS = {"colour": "colours", "color": "colours", "colors": "colours"}
