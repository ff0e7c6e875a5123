"""The result of sampling."""

from collections.abc import Mapping


class Sample(dict[str, int]):
    """How often each outcome came up. The first qubit is the first character of each key."""

    def __init__(self, counts: Mapping[str, int], method: str) -> None:
        super().__init__(counts)
        self.method = method
        """How the outcomes were found, in words."""
