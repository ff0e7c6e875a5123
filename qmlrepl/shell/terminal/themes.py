"""The colours of the line that is being typed."""

from prompt_toolkit.styles import Style

from qmlrepl.render.style import Colours

# For each class, its look on a dark and on a light background.
_LOOKS = {
    "prompt": ("bold ansibrightblue", "bold ansiblue"),
    "continuation": ("ansibrightblack", "ansibrightblack"),
    "auto-suggestion": ("ansibrightblack", "#8a8a8a"),
    "pygments.comment": ("italic #8a8a8a", "italic #6c6c6c"),
    "pygments.keyword": ("bold ansibrightmagenta", "bold ansimagenta"),
    "pygments.keyword.type": ("nobold ansibrightgreen", "nobold ansigreen"),
    "pygments.keyword.constant": ("nobold ansibrightcyan", "nobold ansiblue"),
    "pygments.literal.number": ("ansibrightyellow", "#af5f00"),
    "pygments.literal.string": ("ansibrightyellow", "#af5f00"),
    "pygments.name.builtin": ("ansibrightyellow", "#af5f00"),
    "pygments.name.function": ("bold", "bold"),
    "pygments.operator": ("ansibrightblue", "ansiblue"),
    "pygments.error": ("ansibrightred", "ansired"),
    "bottom-toolbar": ("noreverse bg:#303030 #bcbcbc", "noreverse bg:#e4e4e4 #303030"),
    "bottom-toolbar.type": ("ansibrightgreen", "#005f00"),
    "bottom-toolbar.alert": ("ansibrightyellow", "#af0000"),
    "completion-menu": ("bg:#3a3a3a #eeeeee", "bg:#dadada #000000"),
    "completion-menu.meta.completion": ("bg:#303030 #bcbcbc", "bg:#e4e4e4 #444444"),
}


def theme(colours: Colours) -> Style:
    if colours == "none":
        # A suggestion must not look like typed text.
        return Style.from_dict({"auto-suggestion": "underline"})
    return Style.from_dict({name: looks[colours == "light"] for name, looks in _LOOKS.items()})
