"""What a long computation is doing, for a shell to show from another thread."""

_current: tuple[str, float | None] | None = None


def report(stage: str, fraction: float | None = None) -> None:
    """Record the present stage, and how much of it is done if that is known."""
    global _current
    _current = (stage, fraction)


def clear() -> None:
    global _current
    _current = None


def current() -> tuple[str, float | None] | None:
    return _current
