"""What a reader has to say about a table that it can read."""

from collections.abc import Sequence

from calculations.messages import Message, Problem


def listed(names: Sequence[str], most: int = 12) -> str:
    """`A2, A5, A9`; a long list ends in the number of those that are not shown."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" (+{rest})" if rest > 0 else "")


class Notes:
    """Conversions, readings and omissions. Each is said once, with the places that it holds for."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[Message, dict[str, None]]] = {}

    def add(self, place: str, cause: Message) -> None:
        self._found.setdefault(str(cause), (cause, {}))[1][place] = None

    def as_problems(self) -> list[Problem]:
        return [Problem(listed(list(places)), cause) for cause, places in self._found.values()]
